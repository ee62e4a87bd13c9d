import { areaA, areaB, type Entry, type Origin } from '#cobol';
import type { Located } from '#model';
import { isCobolText } from '../code/operands';
import { descriptionOf } from '../data/areas';
import { describeRecords } from '../data/describe';
import type { Context } from './context';
import { hasRecords, type DataFile } from './file';

const HEADER =
  /^(?:\S+\s+(?:DIVISION|SECTION)\b|(?:FD|SD|0?1|77)\s|END\s+(?:DECLARATIVES|PROGRAM)\b|(?!EXIT\b|GOBACK\b|CONTINUE\b|END-)[\w-]+\.(?:\s|$))/i;

interface TextLine extends Located {
  readonly code: string;
  readonly text?: string;
}

/** Lines of the user's own COBOL. Headers go in area A, and the rest in area B with the indentation given. */
export function textEntries(line: TextLine, tag: string, { diagnostics }: Context): Entry[] {
  const origin: Origin = { source: line.origin, tag: `${tag}${line.code}` };
  return (line.text ?? '')
    .replace(/\n$/, '')
    .split(/\r?\n/)
    .flatMap((written): Entry[] => {
      const text = written.trim();
      if (text === '' || text.startsWith('*'))
        return [{ kind: 'comment', text: text.slice(1).trim(), origin }];
      if (!isCobolText(text, line, 'text', diagnostics)) return [];
      const indent = written.length - written.trimStart().length;
      return [
        indent === 0 && HEADER.test(text)
          ? areaA(text, origin)
          : areaB(text, Math.max(0, indent - 4), origin),
      ];
    });
}

export function described(file: DataFile, context: Context): Entry[] {
  return describeRecords(file.records, {
    ...descriptionOf(file, '', context),
    inFile: file.organization !== 'memory',
  });
}

/** The program's `cobol` lines, each text or the records of one of its files. */
export function plainCobol(context: Context): Entry[] {
  return context.program.cobol.flatMap((line) => {
    if (line.file === undefined) return textEntries(line, '9', context);
    const file = context.file(line.file);
    if (file && hasRecords(file) && line.text === undefined) return described(file, context);
    context.diagnostics.error(
      line,
      'wrong-key',
      "A cobol line has either text, or one of the program's data files.",
      'file',
    );
    return [];
  });
}
