import { mapCode } from '#cobol';

/**
 * Told of one reference; gives the code to write in its place. A free reference does not keep its
 * target from being deleted. `name` is the data name in which the code stands, if it stands in one.
 */
export type Visit = (type: string, code: string, free: boolean, name?: string) => string;

/** The generated names that end with an element: `1-ST00-QTY`, `6-EDA01-QTY`, `PR-01-QTY`, `ST-IN-ITEM`. */
const FIELD =
  /(?<![\w$-])((?:[A-Z0-9]-)?[A-Z$][A-Z0-9$]{1,2}\d\d|PR-\d\d|[A-Z][A-Z0-9]-IN)-(?!(?:FN|FILLER|SUITE)(?!\w))([A-Z0-9]{1,6}X?)(?![\w$])/gi;
const CALL = /(?<![\w-])(CALL?\s+['"])([A-Z][A-Z0-9]{0,5})(?=['"])/gi;
const COPY = /(?<![\w-])(COPY\s+)([A-Z][A-Z0-9])(?![\w-])/gi;

/** Visits what COBOL or structured code names. Comments and the inside of literals name nothing. */
export function mapCodeReferences(text: string, visit: Visit): string {
  if (/^\s*\*/.test(text)) return text;
  const replacing =
    (type: string, joint: string) =>
    (whole: string, head: string, code: string): string => {
      const upper = code.toUpperCase();
      const next = visit(type, upper, true, joint && whole.toUpperCase());
      return next === upper ? whole : head + joint + next;
    };
  const names = (code: string): string =>
    code.replace(FIELD, replacing('E', '-')).replace(COPY, replacing('D', ''));
  return /['"]/.test(text) ? mapCode(text, names).replace(CALL, replacing('P', '')) : names(text);
}

const INDICATOR = 6;
export const LAST_COLUMN = 72;

/** Rewrites the code of a line in COBOL's fixed format, and leaves its margins where they are. */
export function mapFixedFormat(text: string, rewrite: (code: string) => string): string {
  if (/^[*/]$/.test(text.charAt(INDICATOR))) return text;
  const code = text.slice(0, LAST_COLUMN);
  const next = rewrite(code);
  if (next === code) return text;
  return text.length > LAST_COLUMN ? next.trimEnd().padEnd(LAST_COLUMN) + text.slice(LAST_COLUMN) : next;
}

/** The element that a generated data name ends with, if it is such a name. */
export function elementInName(name: string): string | undefined {
  return [...name.matchAll(FIELD)][0]?.[2];
}
