// schema/ holds what other programs may rely on, and may only grow. This records its growth, and refuses anything else.
// With --check it writes nothing, and also fails if schema/ is behind.
import { asyncApiBreaks, commandBreaks, openApiBreaks, sourceSchemaBreaks } from '#compatibility';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createProgram } from '../dist/libs/cli/src/program.js';
import { root } from './command.mjs';

function printed(...words) {
  const options = { encoding: 'utf8', maxBuffer: 1 << 26 };
  return execFileSync(process.execPath, [join(root, 'bin/pacworks.js'), ...words], options);
}

function shapesOf(command, above = []) {
  const operand = (each, required) => ({
    required: required || undefined,
    repeats: each.variadic || undefined,
    choices: each.argChoices,
  });
  const options = command.options.flatMap((option) =>
    [option.short ?? [], option.long ?? []].flat().map((flag) => [
      flag,
      {
        ...operand(option, option.mandatory),
        takesValue: option.required || undefined,
        default: option.defaultValue,
      },
    ]),
  );
  const shape = {
    arguments: command.registeredArguments.map((each) => operand(each, each.required)),
    options: Object.fromEntries(options),
  };
  return [command.name(), ...command.aliases()].flatMap((name) => [
    [[...above, name].join(' '), shape],
    ...command.commands.flatMap((each) => shapesOf(each, [...above, name])),
  ]);
}

const commands = shapesOf(createProgram()).map(
  ([name, shape]) => `  ${JSON.stringify(name)}: ${JSON.stringify(shape)}`,
);
const SNAPSHOTS = [
  ['openapi.json', printed('describe', 'openapi'), openApiBreaks],
  ['asyncapi.json', printed('describe', 'asyncapi'), asyncApiBreaks],
  ['source.schema.json', printed('schema'), sourceSchemaBreaks],
  ['commands.json', `{\n${commands.join(',\n')}\n}\n`, commandBreaks],
];

for (const [name, text, breaksOf] of SNAPSHOTS) {
  const file = join(root, 'schema', name);
  const recorded = readFileSync(file, 'utf8');
  const breaks = breaksOf(JSON.parse(recorded), JSON.parse(text));
  if (breaks.length > 0) {
    console.error(`This would break programs that rely on schema/${name}:\n  ${breaks.join('\n  ')}`);
    process.exitCode = 1;
  } else if (text !== recorded && process.argv.includes('--check')) {
    console.error(`schema/${name} is behind. Run npm run snapshot.`);
    process.exitCode = 1;
  } else if (text !== recorded) {
    writeFileSync(file, text);
    console.log(`schema/${name} has grown.`);
  }
}
