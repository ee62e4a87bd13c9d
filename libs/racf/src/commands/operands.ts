import { foldName } from '#saf';
import { distance } from 'fastest-levenshtein';
import { CommandError, foldText, isWord, MASK, type Item, type Word } from '../deck/words';

interface Keyword {
  /** The keyword itself, or the one that it is the NO form of. */
  readonly key: string;
  readonly value: 'never' | 'always' | 'maybe';
  readonly negated: boolean;
}

export type Keywords = ReadonlyMap<string, Keyword>;

/** `FLAG`, `VALUE()` and `MAYBE(?)`; a final `!` adds the NO form, and `!!` a NO form that takes the value too. */
export function keywords(list: string): Keywords {
  const entries = list
    .trim()
    .split(/\s+/)
    .flatMap((entry): [string, Keyword][] => {
      const [, key = '', parentheses, no] = /^(\w+)(\(\??\))?(!*)$/.exec(entry) ?? [];
      const value = parentheses === undefined ? 'never' : parentheses === '()' ? 'always' : 'maybe';
      const negative: Keyword = { key, value: no === '!!' ? value : 'never', negated: true };
      return [
        [key, { key, value, negated: false }],
        ...(no ? [[`NO${key}`, negative] as [string, Keyword]] : []),
      ];
    });
  return new Map(entries);
}

/** The candidates that a word is, or is the start of. */
function expansions(word: string, candidates: Iterable<string>): string[] {
  const all = [...candidates].filter((candidate) => word !== '' && candidate.startsWith(word));
  return all.includes(word) ? [word] : all;
}

export function choose<T extends string>(word: Word, choices: readonly T[], what: string): T {
  const found = expansions(foldName(word.text), choices);
  const [choice] = choices.filter((each) => found.includes(each));
  if (choice === undefined || found.length > 1)
    throw invalid(what, word.raw, `it is one of ${choices.join(', ')}`);
  return choice;
}

export function invalid(what: string, value: string, why?: string): CommandError {
  return new CommandError(`IKJ56702I INVALID ${what}, ${value}${why === undefined ? '' : `: ${why}`}`);
}

export function missing(what: string): CommandError {
  return new CommandError(`IKJ56701I MISSING ${what}`);
}

export function wordsIn(items: readonly Item[], what: string): Word[] {
  if (!items.every(isWord)) throw invalid(what, '(...)', 'it takes no inner parentheses');
  return [...items];
}

export interface Operand {
  /** In full, with its NO. */
  readonly keyword: string;
  readonly key: string;
  readonly negated: boolean;
  readonly items?: readonly Item[];
}

/** Keyword operands, with abbreviations resolved. Of a keyword that repeats, the last one holds. */
export class Operands {
  readonly all: Operand[] = [];

  /** Where a command may hold a secret, a stray word may be that secret, and is `guarded` from messages. */
  constructor(items: readonly Item[], known: Keywords, guarded = false) {
    for (let at = 0; at < items.length; at += 1) {
      const word = items[at];
      if (!isWord(word)) throw new CommandError('IKJ56712I INVALID KEYWORD, (...)');
      const next = items[at + 1];
      const list = isWord(next) ? undefined : next;
      const name = foldName(word.raw);
      const found = expansions(name, known.keys());
      const keyword = found.length === 1 ? known.get(found.join()) : undefined;
      if (!keyword) throw unknownKeyword(name, found, known, guarded && !list);
      if (keyword.value === 'always' && !list?.length) throw missing(`VALUE FOR ${found.join()}`);
      if (keyword.value === 'never' && list)
        throw new CommandError(`IKJ56712I ${found.join()} TAKES NO VALUE`);
      this.all.push({ keyword: found.join(), key: keyword.key, negated: keyword.negated, items: list });
      if (list) at += 1;
    }
  }

  get(key: string): Operand | undefined {
    return this.all.findLast((operand) => operand.key === key);
  }

  /** True for the keyword, false for its NO form, undefined for neither. */
  flag(key: string): boolean | undefined {
    const operand = this.get(key);
    return operand && !operand.negated;
  }

  /** The values of exactly that keyword, which may be a NO form. */
  words(keyword: string): Word[] {
    return wordsIn(this.all.findLast((operand) => operand.keyword === keyword)?.items ?? [], keyword);
  }

  names(keyword: string): string[] {
    return this.words(keyword).map((word) => foldName(word.text));
  }

  word(key: string): Word | undefined {
    const [word, ...others] = this.flag(key) ? this.words(key) : [];
    if (others.length > 0)
      throw invalid(key, MASK, 'it takes one value; put text with blanks in apostrophes');
    return word;
  }

  name(key: string): string | undefined {
    const word = this.word(key);
    return word && foldName(word.text);
  }

  text(key: string, maxLength: number): string | undefined {
    const word = this.word(key);
    const text = word && foldText(word.text);
    if (text !== undefined && Array.from(text).length > maxLength)
      throw invalid(key, word?.raw ?? '', `it is longer than ${maxLength} characters`);
    return text;
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const word = this.word(key);
    return word && choose(word, choices, key);
  }

  number(key: string, minimum: number, maximum: number): number | undefined {
    const word = this.word(key);
    if (word && !(/^\d+$/.test(word.text) && Number(word.text) >= minimum && Number(word.text) <= maximum))
      throw invalid(key, word.raw, `it is a number from ${minimum} to ${maximum}`);
    return word && Number(word.text);
  }

  nested(key: string, known: Keywords): Operands | undefined {
    return this.flag(key) ? new Operands(this.get(key)?.items ?? [], known) : undefined;
  }

  /** A field's next value: as it was without the keyword, and none after the NO form. */
  or<T>(key: string, old: T | undefined, read: (key: string) => T | undefined): T | undefined {
    return this.flag(key) === undefined ? old : read(key);
  }
}

/** Operands that RACF has, and that are not run here. */
const UNSUPPORTED = new Set(
  `ADDCATEGORY DELCATEGORY SECLEVEL MODEL OIDCARD AT ONLYAT CLIST TIMEZONE ADDVOL DELVOL ALTVOL RETPD RVARYPW GENLIST
  GENERICOWNER MLS MLACTIVE MLQUIET MLSTABLE SECLABELAUDIT SECLABELCONTROL SECLEVELAUDIT APPLAUDIT CATDSNS COMPATMODE
  LANGUAGE SESSIONINTERVAL KERBLVL`.split(/\s+/),
);

function unknownKeyword(
  name: string,
  found: readonly string[],
  known: Keywords,
  guarded: boolean,
): CommandError {
  if (found.length > 1) return new CommandError(`IKJ56704I ${name} IS AMBIGUOUS: ${found.join(', ')}`);
  if (UNSUPPORTED.has(name.replace(/^NO/, '')))
    return new CommandError(`PWS023I OPERAND ${name} IS NOT SUPPORTED`);
  const near = name.length > 4 ? [...known.keys()].find((each) => distance(each, name) <= 2) : undefined;
  const shown = guarded || /[=']/.test(name) ? MASK : name;
  return new CommandError(`IKJ56712I INVALID KEYWORD, ${shown}${near ? ` (IS IT ${near}?)` : ''}`);
}
