import type { SourceFile } from '#model';

const SECTION = /^[A-Za-z]+:\s*(?:#.*)?$/;
const ENTITY = /^( +)[A-Za-z0-9]+:(?:\s|$)/;
const NOTHING = /^\s*(?:#|$)/;
const ANCHOR = /[:,[{-]\s+&[\w-]+\s/;

interface Piece {
  readonly lines: number;
  /** Made when it is needed, since it repeats the line ends before it so that places stay right. */
  readonly file: () => SourceFile;
}

/**
 * Source files in parts of about that many lines, which can be read one at a time. A file is cut between
 * two entities. One that has anchors, or is not in block style, stays whole.
 */
export function partsOf(files: readonly SourceFile[], size: number): (() => SourceFile[])[] {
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
  return parts.map((pieces) => () => pieces.map(({ file }) => file()));
}

function piecesOf(file: SourceFile, size: number): Piece[] {
  const { name, text } = file;
  const cuts = [{ offset: 0, line: 0, heading: '' }];
  const whole = ANCHOR.test(text);
  let [line, heading, indent] = [0, '', -1];
  for (const { 0: row, index: offset } of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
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
      file: () => ({
        name,
        text: '\n'.repeat(Math.max(0, cut.line - 1)) + before + text.slice(cut.offset, next?.offset),
      }),
    };
  });
}
