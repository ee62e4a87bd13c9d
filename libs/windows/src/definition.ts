/** A mistake in a window's definition, or in a statement that enters one. */
export class WindowError extends Error {}

export interface Corner {
  readonly line: number;
  readonly column: number;
}

export interface WindowField extends Corner {
  /** The record's two characters, then the element, in upper case. */
  readonly name: string;
  readonly options: readonly string[];
}

export interface WindowDefinition {
  readonly name: string;
  /** A record, or one of its indexes. */
  readonly using: string;
  readonly dependentOn: readonly string[];
  /** The windows that SEQUENCE names for going back and for going on; absent for EXIT. */
  readonly back?: string;
  readonly next?: string;
  readonly base: Corner;
  readonly rows: number;
  readonly texts: readonly (Corner & { readonly text: string })[];
  readonly fields: readonly WindowField[];
}

const FIELD_OPTIONS = ['C', 'NOE', 'CHK', 'DIS', 'NSC', 'NUL'];
/** They ask for what a window here always does. */
const IMPLIED = /^(REPEAT( UNTIL CURRENT RECORD)?|AUTOPGE)$/;

export function parseWindow(text: string): WindowDefinition {
  const lines = text.split('\n').flatMap((line) => line.trim() || []);
  const words = (line = ''): string => line.toUpperCase().replace(/\s+/g, ' ');
  const [, name, using, masters] =
    /^WINDOW (\w+) USING (\S+)(?: DEPENDENT ON (.+))?$/.exec(words(lines[0])) ?? [];
  if (name === undefined || using === undefined)
    throw new WindowError(
      'A window starts with WINDOW name USING record, then DEPENDENT ON if it has a master.',
    );
  if (words(lines.at(-1)) !== 'ENDWINDOW') throw new WindowError('A window ends with ENDWINDOW.');

  let settings: Pick<WindowDefinition, 'back' | 'next' | 'base' | 'rows'> = {
    base: { line: 1, column: 1 },
    rows: 1,
  };
  const texts: (Corner & { text: string })[] = [];
  const fields: WindowField[] = [];
  for (const written of lines.slice(1, -1)) {
    const line = words(written);
    const [, back, next] = /^SEQUENCE (\w+) ?, ?(\w+)$/.exec(line) ?? [];
    const [, top, left] = /^BASE AT (\d+) (\d+)$/.exec(line) ?? [];
    const [, rows] = /^SCROLL ([1-9]\d?) BY 1(?: SPLIT 1)?(?: OFFSET 1)?$/.exec(line) ?? [];
    const [, down, across, rest = ''] = /^(0?[1-9]\d?)\s+(0?[1-9]\d?)\s+(.*)$/.exec(written) ?? [];
    const at = { line: Number(down), column: Number(across) };
    const [, constant] = /^"([^"\p{Cc}]*)"(?:\s+(?:NSC|A\d\d))*$/iu.exec(rest) ?? [];
    const [, field, options = ''] = /^([A-Z][\w$]{2,}) [X9][X9()\d]*( .*)?$/.exec(words(rest)) ?? [];
    const given = options.split(' ').filter(Boolean);
    if (back !== undefined) settings = { ...settings, back: named(back), next: named(next) };
    else if (top !== undefined) settings = { ...settings, base: { line: Number(top), column: Number(left) } };
    else if (rows !== undefined) settings = { ...settings, rows: Number(rows) };
    else if (constant !== undefined) texts.push({ ...at, text: constant });
    else if (field !== undefined && given.every((option) => FIELD_OPTIONS.includes(option)))
      fields.push({ ...at, name: field, options: given });
    else if (!IMPLIED.test(line))
      throw new WindowError(`Pacworks does not know this window line: ${written}`);
  }
  return { name, using, dependentOn: masters?.split(/[ ,]+/) ?? [], ...settings, texts, fields };
}

function named(word: string | undefined): string | undefined {
  return word === 'EXIT' ? undefined : word;
}
