const WIDTH = 72;
const INDENT = '  ';

/** One command in lines of at most 72 columns. A long operand is cut with `+`, which adds nothing between its halves. */
export function cardsFor(words: readonly (string | false | undefined)[]): string[] {
  const cards: string[] = [];
  let card = '';
  for (const word of words) {
    if (!word) continue;
    if (card !== '' && card.length + word.length + 3 > WIDTH) {
      cards.push(`${card} -`);
      card = INDENT;
    } else if (card !== '') card += ' ';
    card += word;
    while (card.length > WIDTH - 2) {
      // `-` keeps the next line whole, for a cut at which `+` would drop a blank or a comma.
      const cut = /[\uD800-\uDBFF]/.test(card.charAt(WIDTH - 3)) ? WIDTH - 3 : WIDTH - 2;
      const keeps = /[\s,]/.test(card.charAt(cut));
      cards.push(card.slice(0, cut) + (keeps ? '-' : '+'));
      card = (keeps ? '' : INDENT) + card.slice(cut);
    }
  }
  // A last + or - would continue the command.
  return [...cards, /[-+]$/.test(card) ? `${card};` : card];
}

export function comment(text: string): string {
  return ` /* ${text.replaceAll('*/', '* /')} */`;
}

export function operand(keyword: string, value: string | number | undefined): string | undefined {
  return value === undefined || value === '' ? undefined : `${keyword}(${value})`;
}

/** A keyword with a list, as words that may go on separate lines. */
export function listOperand(keyword: string, values: readonly string[] = []): string[] {
  return values.map(
    (value, at) => `${at === 0 ? `${keyword}(` : ''}${value}${at === values.length - 1 ? ')' : ''}`,
  );
}
