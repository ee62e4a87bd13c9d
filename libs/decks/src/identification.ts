import { compose, Fault, matching, oneOf, optional, word, type Card } from './card';

export type Release = '2.5' | '3';

/** What a `*` line, or UPDP's ASSIGN record, says of the lines after it. */
export interface Identification {
  readonly user: string;
  readonly library?: string;
  /** Such as `0005T`; nothing for the current session. */
  readonly session?: string;
  readonly language: 'english' | 'french';
  readonly product?: string;
  readonly change?: string;
  readonly keepCase: boolean;
  /** Which transactions UPDT lists. */
  readonly listing: 'all' | 'own' | 'errors';
}

/** What a `*` line says to PACX and Pac/Impact besides. */
export interface Star extends Identification {
  readonly extractor?: string;
  readonly format?: 'UPDT' | 'UPDP' | 'CPSN';
  readonly withStar: boolean;
  readonly locks: 'mine' | 'dropped' | 'kept';
  readonly copyPassword: boolean;
  /** The library of the output's `*` line; for Pac/Impact, the lowest library. */
  readonly otherLibrary?: string;
  readonly otherSession?: string;
}

const LIBRARY = [/^(?:[A-Z0-9]{1,3}|\*\*\*)$/, "a library's code"] as const;
const PRODUCT = [/^[A-Z0-9]{1,3}$/, "a product's code"] as const;
const CHANGE = [/^\d{1,6}$/, "a change's number"] as const;
const SESSION = [/^(?:\d{4}[HT]?|9999Z)$/, 'a session, such as 0005T'] as const;

export function isStar(card: Card): boolean {
  return card.text[1] === '*';
}

export function isAssign(card: Card): boolean {
  return word(card, 2, 10) === 'ASSIGN';
}

function sessionAt(card: Card, first: number): string | undefined {
  const session = matching(card, first, 5, ...SESSION);
  return session?.startsWith('9999') && !/[HT]$/.test(session) ? undefined : session?.padEnd(5, 'H');
}

export function readStar(card: Card, release: Release = '2.5'): Star {
  const locks = oneOf(card, 49, 1, 'The choice about locks', ['', '1', '2']);
  const formats = (['UPDT', 'UPDP', 'CPSN'] as const).filter((_, index) => word(card, 33 + index) === '1');
  return {
    user: word(card, 3, 8),
    library: matching(card, 19, 3, ...LIBRARY),
    session: sessionAt(card, 22),
    listing: ({ '': 'all', N: 'all', O: 'own', E: 'errors' } as const)[
      oneOf(card, 27, 1, 'The listing', ['', 'N', 'O', 'E'])
    ],
    language: oneOf(card, 28, 1, 'The language', ['', 'A', 'E', 'F']) === 'F' ? 'french' : 'english',
    product: matching(card, 40, 3, ...PRODUCT),
    change: matching(card, 43, 6, ...CHANGE),
    keepCase: word(card, 67) === 'N',
    extractor: optional(card, 29, 4),
    format: formats[0],
    withStar: word(card, 1) === 'C',
    locks: locks === '2' ? 'kept' : (locks === '1') === (release === '2.5') ? 'dropped' : 'mine',
    copyPassword: word(card, 50) === '1',
    otherLibrary: matching(card, 69, 3, ...LIBRARY),
    otherSession: sessionAt(card, 76),
  };
}

export function readAssign(card: Card): Star {
  const number = matching(card, 31, 4, /^\d{4}$/, "a session's number");
  const test = word(card, 35) === 'T';
  if (test && number === undefined)
    throw new Fault('Column 35 asks for a test session, and columns 31-34 name none.');
  return {
    ...readStar({ line: card.line, text: ' *' }),
    user: word(card, 12, 8),
    library: matching(card, 28, 3, ...LIBRARY),
    session: sessionAt(card, 31),
    language: oneOf(card, 39, 1, 'The language', ['', 'A', 'E', 'F']) === 'F' ? 'french' : 'english',
    product: matching(card, 40, 3, ...PRODUCT),
    change: matching(card, 43, 6, ...CHANGE),
  };
}

type Heading = Pick<Identification, 'user' | 'library' | 'session' | 'product' | 'change'>;

/** The line that opens extracted transactions. They are in English, and it never holds a password. */
export function writeHeading(
  { user, library, session, product, change }: Heading,
  format: 'UPDT' | 'UPDP',
): string {
  const texts = [format === 'UPDT' ? '*' : 'ASSIGN', user, library, session, 'A', product, change];
  const starts = format === 'UPDT' ? [2, 3, 19, 22, 28, 40, 43] : [2, 12, 28, 31, 39, 40, 43];
  return compose(starts.map((column, index) => [column, texts[index]]));
}
