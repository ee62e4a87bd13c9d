import { Mistake } from './forms';
import type { Selected } from './objects';

/** The lines that a copy takes. Without an id, they are of the object copied to. */
export interface TextSource {
  readonly kind: Selected;
  readonly id?: string;
  readonly part: string;
  readonly language?: string;
  readonly first: string;
  readonly last?: string;
}

/** By the code of its screen, each text of an object. */
export const TEXTS: Readonly<Record<Selected, Readonly<Record<string, string>>>> = {
  S: { G: 'comments' },
  E: { DN: 'nativeDescription', DT: 'technicalDescription', FN: 'nativeFollowUp', FT: 'technicalFollowUp' },
  C: { D: 'description', F: 'followUp' },
};

const SOURCE =
  /^(?:([EC]) *(\d{1,6}) *|(S) *(\w{1,9}\*\w{1,3}) +|-)([DFG])([A-Z]?)(?: +(\d{1,3})(?: +(\d{1,3}))?)?$/;

/** Reads `E 9813 FT 150 270`, `C 12 DF`, `S BANK*001 G` or `-DN 200`. */
export function readTextSource(typed: string, target: Selected): TextSource {
  const [, letter, number, site, code, screen = '', more = '', first = '0', last] =
    SOURCE.exec(typed.trim().toUpperCase()) ?? [];
  const kind = (letter ?? site ?? target) as Selected;
  const language = kind === 'C' && screen === 'D' && more !== '' ? more : undefined;
  const part = TEXTS[kind][language ? screen : screen + more];
  if (!part) throw new Mistake(`${typed} names no text. Write it as E 9813 FT 150 270, C 12 D or -DN 200.`);
  if ((kind === 'S') !== (target === 'S'))
    throw new Mistake("A site's comments can be copied only to and from a site's comments.");
  return {
    kind,
    id: number ?? code,
    part,
    language,
    first: first.padStart(3, '0'),
    last: last?.padStart(3, '0'),
  };
}
