import { COMMAND_EVENTS } from '#log-records';
import { MASK, quote, readCommand, readDeck, verbOf } from '#racf';

const LISTINGS = ['LISTUSER', 'LISTGRP', 'LISTDSD', 'RLIST', 'SEARCH'];
/** The verbs that Command Verifier handles. */
const IN_SCOPE = new Set([...COMMAND_EVENTS.filter((verb) => verb !== 'RVARY'), ...LISTINGS]);
const UNIX = '!UNIX';

/** Each start of a keyword that has at least so many letters. */
function abbreviations(keywords: Readonly<Record<string, number>>): string {
  return Object.entries(keywords)
    .flatMap(([keyword, least]) =>
      Array.from({ length: keyword.length - least + 1 }, (_, more) => keyword.slice(0, least + more)),
    )
    .join('|');
}

/** These count even at the end of another word, since a continued line can lose the blank before them. */
const GLUED = abbreviations({
  PASSWORD: 2,
  PHRASE: 2,
  BINDPW: 5,
  SESSKEY: 5,
  KEYMASKED: 4,
  KEYENCRYPTED: 4,
  RVARYPW: 3,
});
const ALONE = `P|PWD?|RV|${abbreviations({ SESSION: 3, SSIGNON: 3 })}`;
/** A secret keyword, then its value if that is one word or one string in parentheses. */
const SECRET = new RegExp(
  `(?:${GLUED}|(?<![A-Z0-9-])(?:${ALONE}))[\\s,]*(?:\\((?<value>\\s*(?:'(?:[^']|'')*'|[^'()\\s]*)\\s*\\))?|[='])|(?<=-)(?:PASSWORD|PHRASE)\\s`,
  'gi',
);

function isBalanced(text: string): boolean {
  const bare = text.replace(/'[^']*'/g, '');
  let depth = 0;
  for (const character of bare)
    if ((depth += character === '(' ? 1 : character === ')' ? -1 : 0) < 0) return false;
  return depth === 0 && !bare.includes("'");
}

/** Masks text that no parser here knows. Where a secret's end is in doubt, all that follows its keyword goes. */
export function maskSecrets(given: string): string {
  const text = /RACLINK/i.test(given)
    ? given.replace(/\/(?:[^\s()']*(?=\)(?:\s[^/()]*)?$)|[^]*)/, `/${MASK}`)
    : given;
  const balanced = isBalanced(text);
  let masked = '';
  let from = 0;
  for (const found of text.matchAll(SECRET)) {
    const value = found.groups?.value;
    const end = found.index + found[0].length;
    masked += text.slice(from, end - (value?.length ?? 0)) + MASK;
    if (value === undefined || !balanced || /[^\s,)]/.test(text.charAt(end))) return masked;
    masked += ')';
    from = end;
  }
  return masked + text.slice(from);
}

export interface Described {
  readonly verb: string;
  readonly command: string;
  readonly class?: string;
  readonly profile?: string;
  readonly inScope: boolean;
}

export function isInScope(verb: string): boolean {
  return IN_SCOPE.has(verb);
}

const MAX_PROFILE = 246;

/** A command as its record has it: masked, and normalized if it is RACF's. */
export function describeCommand(given: string, unix = false): Described {
  if (unix || /^\s*[!./]/.test(given)) return { verb: UNIX, command: maskSecrets(given), inScope: false };
  const text = given.replace(/-[ \t]*\r?\n|\+[ \t]*\r?\n[\s,]*/g, '');
  const racf = readCommand(text);
  if (racf) return { ...racf, profile: racf.profile?.slice(0, MAX_PROFILE), inScope: isInScope(racf.verb) };
  const { name } = verbOf(text);
  const verb = /^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name) ? name : MASK;
  // In a command that is malformed, or that quotes another, no keyword tells where a secret starts.
  const readable = isBalanced(text) && verb !== 'CKXLOGID';
  return {
    verb,
    command: verb === MASK ? MASK : readable ? maskSecrets(text) : `${verb} ${MASK}`,
    inScope: false,
  };
}

/** The first line of a deck that would have something masked, or that cannot be told from one. */
export function holdsSecret(deck: string): number | undefined {
  const placeholder = /\w+\(\*{8}\)/g;
  const inComment = deck
    .split('\n')
    .findIndex((line) => /^\/\/|\/\*/.test(line) && isChangedByMask(line.replace(placeholder, '')));
  if (inComment >= 0) return inComment + 1;
  return readDeck(deck).find((item) => {
    const text = 'text' in item ? item.text.replace(placeholder, '') : '';
    return readCommand(text)?.command.includes(MASK) ?? isChangedByMask(text);
  })?.line;
}

function isChangedByMask(text: string): boolean {
  return maskSecrets(text) !== text;
}

/**
 * Puts secrets where a command has masks, asking for each by what it is. Undefined if a mask stands for more than a
 * secret, as in a command that did not parse.
 */
export async function fillSecrets(
  command: string,
  ask: (what: string) => Promise<string>,
): Promise<string | undefined> {
  const pieces = command.split(/\b(PASSWORD|PHRASE)\(\*{8}\)/i);
  if (pieces.some((piece) => piece.includes(MASK))) return undefined;
  const changesOwn = readCommand(command)?.verb === 'PASSWORD';
  let filled = '';
  for (const [at, piece] of pieces.entries()) {
    const secrets: string[] = [];
    if (at % 2 === 1)
      for (const which of changesOwn ? ['Current', 'New'] : ['New'])
        secrets.push(quote(await ask(`${which} ${piece.toLowerCase()}`)));
    filled += at % 2 === 1 ? `${piece}(${secrets.join(' ')})` : piece;
  }
  return filled;
}
