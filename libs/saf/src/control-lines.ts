import { foldName } from './product';

/** A line of a batch deck that names who the following lines run as. */
export interface ControlLine {
  /** From 1. */
  readonly line: number;
  readonly user: string;
  readonly password: string;
}

const FIELD = 8;
/** Where the user starts, from 0. The password follows it. */
const USER_AT = { star: 2, assign: 11, journal: 6, shifted: 1 };

/**
 * Blanks the passwords of a Pacbase or DSMS deck, keeping every column and line end, and gives its
 * `*` lines and ASSIGN records. The password on EXPJ's request line, or on a `*` line that has lost its
 * first column, signs nobody on and is only blanked.
 */
export function takePasswords(deck: string): { text: string; lines: ControlLine[] } {
  const lines: ControlLine[] = [];
  let journal = false;
  const pieces = deck.replace(/^\uFEFF/, '').split(/(\r\n|\n|\r)/);
  const blanked = pieces.map((text, index) => {
    const kind = kindOf(text, journal);
    if (kind === undefined) return text;
    if (kind === 'star') journal ||= foldName(text.slice(28, 32)) === 'EXPJ';
    const at = USER_AT[kind] + FIELD;
    const password = text.slice(at, at + FIELD);
    if (kind === 'star' || kind === 'assign') {
      const user = foldName(text.slice(at - FIELD, at).trim());
      lines.push({ line: index / 2 + 1, user, password: password.trim() });
    }
    return text.slice(0, at) + ' '.repeat(password.length) + text.slice(at + FIELD);
  });
  return { text: blanked.join(''), lines };
}

function kindOf(text: string, journal: boolean): keyof typeof USER_AT | undefined {
  if (text[1] === '*') return 'star';
  if (/^\*[A-Z0-9@#$]/i.test(text)) return 'shifted';
  if (/^.ASSIGN {4}/i.test(text)) return 'assign';
  return journal && /^.J/i.test(text) ? 'journal' : undefined;
}
