import { cleanText, type SourceFile } from '#model';

const SECTION = /^[A-Za-z]+:\s*(?:#.*)?$/;
const ENTITY = /^( +)[A-Za-z0-9]+:(?:\s|$)/;
const NOTHING = /^\s*(?:#|$)/;
const ANCHOR = /[:,[{-]\s+&[\w-]+\s/;

/** With `placed`, its text repeats the line ends before it, which is slower to read but keeps the line numbers. */
export type SourcePart = (placed: boolean) => SourceFile[];

interface Piece {
  readonly lines: number;
  readonly file: (placed: boolean) => SourceFile;
}

/**
 * Source files in parts of about that many lines, which can be read one at a time. A file is cut between
 * two entities. One that has anchors, or is not in block style, stays whole.
 */
export function partsOf(files: readonly SourceFile[], size: number): SourcePart[] {
  const parts: Piece[][] = [[]];
  let lines = 0;
  for (const piece of files.flatMap((file) => piecesOf(file, size))) {
    if (lines > 0 && lines + piece.lines > size) {
      parts.push([]);
      lines = 0;
    }
    parts.at(-1)?.push(piece);
    lines += piece.lines;
  }
  return parts.map((pieces) => (placed) => pieces.map(({ file }) => file(placed)));
}

function piecesOf(file: SourceFile, size: number): Piece[] {
  const { name } = file;
  const text = cleanText(file.text);
  const cuts = [{ offset: 0, line: 0, heading: '' }];
  const whole = ANCHOR.test(text);
  let [line, heading, indent] = [0, '', -1];
  for (const { 0: row, index: offset } of text.matchAll(/[^\n]*(?:\n|$)/g)) {
    const content = row.trimEnd();
    if (!NOTHING.test(content) && !content.startsWith(' '))
      [heading, indent] = [SECTION.test(content) ? content : '', -1];
    else if (!NOTHING.test(content) && heading !== '' && !whole) {
      const depth = ENTITY.exec(content)?.[1]?.length ?? 0;
      if (indent < 0) indent = depth;
      else if (depth > 0 && depth === indent && line - (cuts.at(-1)?.line ?? 0) >= size)
        cuts.push({ offset, line, heading });
    }
    line += 1;
  }
  return cuts.map((cut, at) => {
    const next = cuts[at + 1];
    const before = at === 0 ? '' : `${cut.heading}\n`;
    return {
      lines: (next?.line ?? line) - cut.line,
      file: (placed) => ({
        name,
        text:
          '\n'.repeat(placed ? Math.max(0, cut.line - 1) : 0) + before + text.slice(cut.offset, next?.offset),
      }),
    };
  });
}
