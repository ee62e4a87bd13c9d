import { parsePicture } from '#cobol';
import { DATE_FORMATS, DEFINITION, type Diagnostics, type Line, type PermittedValue } from '#model';
import { isOfType, textAt } from './entities';

/** Gives an entity's lines, or none if it does not exist. */
export type LinesOf = (id: string) => readonly Line[];

export function definitionIn<T extends Line>(lines: readonly T[]): T | undefined {
  return lines.find((line) => line.kind === DEFINITION);
}

/** Checks an occurrence against the user entity that has its call code. */
export function checkOccurrence(
  lines: readonly Line[],
  userEntity: readonly Line[] | undefined,
  linesOf: LinesOf,
  diagnostics: Diagnostics,
): void {
  const origin = definitionIn(lines);
  if (!origin) return;
  if (!userEntity) {
    const message = `No user entity has the call code ${origin.entity.slice(0, 2)}.`;
    diagnostics.error({ origin }, 'unknown-entity', message);
    return;
  }
  const attributes = userEntity.filter((line) => line.kind === 'attribute');
  const values = lines.filter((line) => line.kind === 'value');
  for (const { key, content } of attributes) {
    if (content.required === true && !values.some((value) => value.key === key))
      diagnostics.error({ origin }, 'missing-key', `This occurrence needs a value for ${key}.`);
  }
  for (const value of values) {
    const attribute = attributes.find((each) => each.key === value.key);
    const code = textAt(attribute, 'element');
    const element = code === undefined ? undefined : definitionIn(linesOf(`E:${code}`));
    const problem = attribute
      ? element && misfit(textAt(value, 'text') ?? '', element)
      : `The attributes are ${attributes.map((each) => each.key).join(', ')}, and ${value.key} is not one.`;
    if (problem) diagnostics.error({ origin: value }, 'wrong-value', problem);
  }
}

function misfit(text: string, element: Line): string | undefined {
  const format = textAt(element, 'format') ?? '';
  const picture = parsePicture(DATE_FORMATS[format] ?? format);
  const numeric = typeof picture !== 'string' && picture.category === 'numeric';
  if (numeric && !/^[+-]?\d+(\.\d+)?$/.test(text)) return `${element.entity} is a number.`;
  if (typeof picture !== 'string' && (numeric ? text.replace(/\D/g, '') : text).length > picture.size)
    return `${element.entity} holds at most ${picture.size} characters.`;
  const permitted = element.content.values as readonly PermittedValue[] | undefined;
  const within = ({ from, to = from }: PermittedValue): boolean =>
    numeric ? Number(from) <= Number(text) && Number(text) <= Number(to) : from <= text && text <= to;
  return permitted?.some(within) === false
    ? `This is not a permitted value of ${element.entity}.`
    : undefined;
}

/** Checks one related entity against its user relationship. */
export function checkRelation(line: Line, linesOf: LinesOf, diagnostics: Diagnostics): void {
  const code = line.key.split('.', 1).join();
  const relationship = definitionIn(linesOf(`Q:${code}`));
  const target = textAt(line, 'to');
  const [from, to] = [textAt(relationship, 'from'), textAt(relationship, 'to')];
  const refuse = (problem: string, message: string): void =>
    diagnostics.error({ origin: line }, problem, message);
  if (!relationship) refuse('unknown-entity', `There is no user relationship ${code}.`);
  else if (target === undefined) refuse('missing-key', 'A relation needs to.');
  else if (from !== undefined && !isOfType(`${line.type}:${line.entity}`, from))
    refuse('wrong-value', `Only an entity of type ${from} can have the relationship ${code}.`);
  else if (to !== undefined && !isOfType(target, to))
    refuse('wrong-value', `${code} leads to an entity of type ${to}, and ${target} is not one.`);
  else if (relationship.content.free !== true && linesOf(target).length === 0)
    refuse('unknown-entity', `There is no ${target}.`);
}
