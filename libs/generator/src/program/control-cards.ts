import { byteWidth, hasControlCharacter, type PrintedLine } from '#cobol';
import { programId } from '../data/constants';
import type { Context } from './context';

const CARD_WIDTH = 80;

/** The job-control lines that go before or after a program. */
export function controlCards(side: 'before' | 'after', context: Context): PrintedLine[] {
  const { program, diagnostics } = context;
  const code = context.options[side];
  if (code === undefined) return [];
  const cards = context.resolver.dictionary.controlCards.get(code);
  if (!cards) diagnostics.error(program, 'unknown-entity', `There are no controlCards ${code}.`, side);
  return (cards?.lines ?? []).map((card) => {
    const text = (card.text ?? '')
      .replaceAll('{program}', program.code)
      .replaceAll('{programId}', programId(context));
    if (hasControlCharacter(text) || byteWidth(text) > CARD_WIDTH)
      diagnostics.error(
        card,
        'wrong-card',
        `A control card is one line of ${CARD_WIDTH} characters at most.`,
        'text',
      );
    return { indicator: 'card', text, origin: { source: card.origin, tag: '' } };
  });
}
