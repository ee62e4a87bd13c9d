import { cardsFor, listOperand, quote } from '#racf';

type Word = string | false | undefined;

/** TSO takes a command of 32,767 characters; this keeps far below it, and easy to read. */
const IDS_A_COMMAND = 100;

export function command(...words: Word[]): string {
  return cardsFor(words).join('\n');
}

/** As many commands as a list of ids needs. `keyword` is empty for a list that is a positional operand. */
export function commandsFor(
  before: readonly Word[],
  keyword: string,
  ids: readonly string[],
  after: readonly Word[],
): string[] {
  return Array.from({ length: Math.ceil(ids.length / IDS_A_COMMAND) }, (_, at) =>
    command(
      ...before,
      ...listOperand(keyword, ids.slice(at * IDS_A_COMMAND, (at + 1) * IDS_A_COMMAND)),
      ...after,
    ),
  );
}

export function textOperand(keyword: string, text: string | undefined, most: number): Word {
  return text ? `${keyword}(${quote(text.slice(0, most).replace(/\p{Cs}/gu, ''))})` : undefined;
}
