import {
  Acf2Database,
  initialize,
  MAX_NEXT_KEYS,
  readDeck,
  refresh,
  runDeck,
  setTitle,
  type RuleSet,
} from '#acf2';
import type { Hasher } from '#racf';
import type { Finding } from '#saf';
import { ConversionError, refuse } from './refusal';

export interface Source {
  readonly name: string;
  readonly text: string;
}

/** No password is converted, so none is kept. */
export const NO_HASHES: Hasher = { hash: () => '', matches: () => false };
export const STEWARD = { id: 'IBMUSER', steward: true };

/**
 * Runs the decks and listings in order, after `first`, and puts their options in force. Any error refuses them all,
 * since a rule that is left out may be one that prevents.
 */
export function load(
  sources: readonly Source[],
  first: Source,
  now: Date,
  findings: Finding[],
): Acf2Database {
  const db = initialize(new Acf2Database(() => now));
  const errors: Finding[] = [];
  for (const { name: file, text } of [first, ...sources]) {
    for (const { line, code, messages, located = [] } of runDeck(db, NO_HASHES, STEWARD, readDeck(text), {
      file,
    })) {
      const [message = ''] = messages.slice(-1);
      for (const each of located)
        (each.error ? errors : findings).push({ file, line: each.line, code: 'rule', message: each.text });
      if (code === 0 || /\(line \d+\)$|^PWF024E/.test(message)) continue;
      // A record that is inserted twice, or deleted though it is not there, leaves the database as ACF2 would.
      (code >= 8 && !/^PWF00[67]E/.test(message) ? errors : findings).push({
        file,
        line,
        code: 'command',
        message,
      });
    }
    refresh(db, 'ALL');
  }
  if (errors.length > 0) throw new ConversionError(errors);
  if (db.all('rule').size + db.all('user').size === 0)
    refuse({ file: sources[0]?.name }, 'empty', 'There is no rule set and no logonid to convert.');
  checkChains(db);
  return db;
}

/** Refuses NEXTKEYs that lead in a circle, or further than ACF2 follows them. */
function checkChains(db: Acf2Database): void {
  const lengths = new Map<RuleSet, number>();
  const lengthOf = (set: RuleSet, passed: readonly RuleSet[]): number => {
    let length = lengths.get(set);
    if (length !== undefined) return length;
    length = 0;
    const path = [...passed, set];
    for (const { nextKey, place } of set.entries) {
      const next = nextKey === undefined ? undefined : db.ruleSet(set.type, nextKey);
      if (!next) continue;
      if (path.includes(next)) {
        const keys = [...path.slice(path.indexOf(next)), next].map(({ key }) => key);
        refuse(place, 'nextkey-loop', `NEXTKEY leads in a circle: ${keys.join(', ')}.`);
      }
      if (passed.length < MAX_NEXT_KEYS) length = Math.max(length, 1 + lengthOf(next, path));
      if (passed.length + Math.max(length, 1) > MAX_NEXT_KEYS)
        refuse(
          place,
          'keyexces',
          `KEYEXCES: the chain from ${setTitle(passed[0] ?? set)} has more than ${MAX_NEXT_KEYS} NEXTKEYs.`,
        );
    }
    lengths.set(set, length);
    return length;
  };
  for (const set of db.all('rule').values()) lengthOf(set, []);
}
