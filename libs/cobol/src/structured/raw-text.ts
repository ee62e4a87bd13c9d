import { walk } from '../build';
import { mapCode, namesIn, withoutLiterals } from '../text';
import type { Origin, Statement } from '../tree';

interface Labels {
  has(label: string): boolean;
}

const TRANSFERS = /\b(?:PERFORM|PROCEDURE|GO|ALTER|THRU|THROUGH|STOP|GOBACK)\b|-FN\b/i;
const CALL = /(?<![\w-])(PERFORM|PROCEDURE(?:\s+IS)?)\s+([\w-]+)(?:\s+(?:THRU|THROUGH)\s+([\w-]+))?/gi;

export function mayTransfer(text: string): boolean {
  return TRANSFERS.test(text);
}

export function labelsNamedIn(text: string, labels: Labels): string[] {
  return mayTransfer(text) ? namesIn(text).filter((name) => labels.has(name)) : [];
}

export interface RawCall {
  readonly first: string;
  readonly last?: string;
  /** A PERFORM that runs once, and is all that the text holds. */
  readonly plain: boolean;
}

/**
 * Replaces each range of paragraphs that a text performs or sorts with by the name that `rename` gives.
 * `stray` is a label that the text names in some other way.
 */
export function renameCalls(
  text: string,
  labels: Labels,
  rename: (call: RawCall) => string,
): { readonly text: string; readonly stray?: string } {
  const rewrite = (replace: (call: RawCall, verb: string) => string): string =>
    mapCode(text, (code) =>
      code.replace(CALL, (whole, verb: string, first: string, last: string | undefined) =>
        labels.has(first.toUpperCase())
          ? replace(
              {
                first: first.toUpperCase(),
                last: last?.toUpperCase(),
                plain: whole === text || !/^PERFORM$/i.test(verb),
              },
              verb,
            )
          : whole,
      ),
    );
  return {
    text: rewrite((call, verb) => `${verb} ${rename(call)}`),
    stray: namesIn(rewrite(() => '')).find((name) => labels.has(name)),
  };
}

/** The code of the text in some statements, in upper case, a blank between each. */
export function codeIn(statements: readonly Statement[], origin: Origin): string {
  let code = ' ';
  walk(statements, origin, (statement) => {
    if (statement.kind === 'do') code += `${withoutLiterals(statement.text).toUpperCase()} `;
  });
  return code;
}

function count(code: string, word: string): number {
  return code.split(new RegExp(`(?<![\\w-])${word}(?![\\w-])`)).length - 1;
}

const OPEN_PHRASE =
  /(?<![\w-])(?:END|INVALID|ERROR|EXCEPTION|OVERFLOW|SEARCH|END-OF-PAGE|EOP|SENTENCE|PARAGRAPH|SECTION)(?![\w-])|\.\s/;
const SCOPE = /(?<![\w-])(?:IF|ELSE|EVALUATE|WHEN|END-IF|END-EVALUATE|END-PERFORM)(?![\w-])/;

/** Each statement runs after the one before it, whatever the text says. */
export function isStraight(code: string): boolean {
  return !OPEN_PHRASE.test(code) && !SCOPE.test(code);
}

/** The text closes every scope that it opens, so that it needs no period. */
export function isClosed(code: string): boolean {
  return (
    !OPEN_PHRASE.test(code) &&
    count(code, 'IF') === count(code, 'END-IF') &&
    count(code, 'ELSE') <= count(code, 'IF') &&
    count(code, 'EVALUATE') === count(code, 'END-EVALUATE')
  );
}

/** Scopes end only at the final period, so that the end of a branch is the end of the sentence. */
export function endsAtPeriod(code: string): boolean {
  return !/(?<![\w-])END-[A-Z]+|\.\s/.test(code);
}

export function endsTheRun(text: string): boolean {
  return /^(?:STOP\s+RUN|GOBACK)$/i.test(text);
}
