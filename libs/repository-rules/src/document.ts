import { entityId, writeSource, type Line } from '#model';
import { codeOf, textAt, typeOf, TYPES } from './entities';
import { definitionIn, type LinesOf } from './user-entities';

/** A user's text, which Markdown and HTML then leave as it is. */
function escaped(text: string): string {
  return text
    .replace(/\p{Cc}/gu, ' ')
    .trim()
    .replace(/[\\`*_[\]<>#|&~]|^[-+=]|(?<=^\d+)[.)]/g, '\\$&');
}

function heading(level: number, text: string | undefined): string[] {
  return text === undefined ? [] : ['', `${'#'.repeat(level)} ${escaped(text)}`, ''];
}

function titleOf(id: string, lines: readonly Line[]): string {
  const name = textAt(definitionIn(lines.filter((line) => entityId(line) === id)), 'name');
  return 'TVU'.includes(typeOf(id))
    ? (name ?? codeOf(id))
    : [`${TYPES[typeOf(id)]?.name ?? ''} ${codeOf(id)}`, name].filter(Boolean).join(': ');
}

/** A volume or a manual with all that it calls, a text, or the description of any other entity. */
export function documentOf(id: string, linesOf: LinesOf): string {
  const lines = [...heading(1, titleOf(id, linesOf(id))), ...bodyOf(id, linesOf, [])];
  return `${lines
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim()}\n`;
}

function bodyOf(id: string, linesOf: LinesOf, around: readonly string[]): string[] {
  const lines = linesOf(id);
  if (around.includes(id)) return ['', `(${escaped(id)} calls itself here.)`, ''];
  if (lines.length === 0) return ['', `(There is no ${escaped(id)}.)`, ''];
  if (!'TVU'.includes(typeOf(id))) {
    const source = writeSource(lines)
      .trimEnd()
      .split('\n')
      .map((line) => `    ${line}`);
    return [...(around.length > 0 ? heading(4, titleOf(id, lines)) : []), '', ...source, ''];
  }
  return lines.flatMap((line) => {
    if (line.kind !== 'text' && line.kind !== 'section') return [];
    const [text, called] = [textAt(line, 'text'), textAt(line, 'entity')];
    return [
      ...heading(2, textAt(line, 'chapter')),
      ...heading(3, textAt(line, 'section')),
      ...heading(around.length > 0 ? 4 : 2, textAt(line, 'title')),
      ...(text === undefined ? [] : [escaped(text)]),
      ...(called === undefined ? [] : ['', ...bodyOf(called, linesOf, [...around, id]), '']),
    ];
  });
}
