// Generates in memory and shares nothing, and prints how many seconds that takes once its code is compiled.
import { Generator } from '#generator';
import { assemble, Diagnostics, readSource } from '#model';
import { Estate } from './estate';

const files = [{ name: 'estate.yaml', text: new Estate(200).source() }];
const dictionary = assemble(readSource(files, new Diagnostics()).lines);

function generate(rounds: number): number {
  const start = performance.now();
  for (let round = 0; round < rounds; round += 1)
    for (const code of dictionary.programs.keys())
      new Generator(dictionary, new Diagnostics()).generate({ type: 'P', code });
  return (performance.now() - start) / 1000;
}

generate(4);
console.log(generate(20));
