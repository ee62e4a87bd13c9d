import { areaB, type Entry, type Origin, type Text } from '#cobol';
import { didYouMean, type Program } from '#model';
import { isCobolText } from '../code/operands';
import type { Context } from '../program/context';

type Line = Program['beginning'][number];

/** The paragraphs of free text, in their order. */
export const REMARKS = ['AUTHOR', 'INSTALLATION', 'DATE-WRITTEN', 'DATE-COMPILED', 'SECURITY', 'REMARKS'];
const CODE = [
  'PROCESS',
  'PROGRAM-ID',
  'SOURCE-COMPUTER',
  'OBJECT-COMPUTER',
  'SPECIAL-NAMES',
  'FILE-CONTROL',
  'I-O-CONTROL',
];

function originOf(line: Line): Origin {
  return { source: line.origin, tag: `D${line.code}` };
}

/** The user's lines for the first two divisions, by paragraph. */
export class Beginning {
  constructor(private readonly context: Context) {
    const selects = context.files
      .filter(({ organization }) => organization !== 'memory')
      .map(({ code }) => `SELECT-${code}`);
    const known = [...REMARKS, ...CODE, ...selects];
    for (const line of context.program.beginning.filter(({ prefix }) => !known.includes(prefix))) {
      const hint = didYouMean(line.prefix, known) || ` They are ${known.join(', ')}.`;
      context.diagnostics.error(
        line,
        'unknown-paragraph',
        `${line.prefix} is not a paragraph of this program.${hint}`,
      );
    }
  }

  code(paragraph: string): Text[] {
    return this.lines(paragraph).flatMap((line) => {
      const text = line.text?.trim() ?? '';
      return text !== '' && isCobolText(text, line, 'text', this.context.diagnostics)
        ? [areaB(text, 0, originOf(line))]
        : [];
    });
  }

  /** COBOL-85 has no REMARKS, and one line of free text a paragraph is all that every compiler takes. */
  remarks(paragraph: string, otherwise?: string): Entry[] {
    const lines = this.lines(paragraph);
    if (lines.length === 0)
      return otherwise === undefined ? [] : [{ kind: 'remark', name: paragraph, text: otherwise }];
    return lines.map((line, index): Entry => {
      const common = { text: line.text ?? '', origin: originOf(line) };
      return index === 0 && paragraph !== 'REMARKS'
        ? { kind: 'remark', name: paragraph, ...common }
        : { kind: 'comment', ...common };
    });
  }

  private lines(paragraph: string): Line[] {
    return this.context.program.beginning.filter(({ prefix }) => prefix === paragraph);
  }
}
