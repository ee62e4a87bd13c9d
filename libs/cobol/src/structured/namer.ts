import { isReserved } from '../reserved';

const MAX_NAME = 30;

/** Makes COBOL names from wishes in plain words, each different from every other name in the program. */
export class Namer {
  private readonly given = new Map<string, string>();

  constructor(private readonly taken: Set<string>) {}

  /** The same key always gets the same name. */
  name(key: string, wish: string): string {
    const known = this.given.get(key);
    if (known !== undefined) return known;
    const words =
      wish
        .normalize('NFD')
        .replace(/\p{M}/gu, '')
        .toUpperCase()
        .match(/[A-Z0-9]+/g) ?? [];
    let name = fit(words, '');
    for (let number = 2; this.taken.has(name) || isReserved(name); number += 1)
      name = fit(words, `-${number}`);
    this.taken.add(name);
    this.given.set(key, name);
    return name;
  }
}

function fit(words: readonly string[], suffix: string): string {
  const room = MAX_NAME - suffix.length;
  const whole = words.join('-');
  if (whole.length <= room) return whole + suffix;
  const cut = whole.lastIndexOf('-', room);
  return whole.slice(0, cut > 0 ? cut : room) + suffix;
}
