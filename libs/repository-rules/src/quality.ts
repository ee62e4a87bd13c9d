import { DEFINITION, entityId, type Line, type LineKey } from '#model';
import { fitsPattern, isOfType, letterOf, textAt, textsIn } from './entities';
import { definitionIn } from './user-entities';

export const SEVERITIES = ['recommendation', 'warning', 'severe'] as const;
const TESTS = ['required', 'matches', 'forbids', 'max-lines'] as const;

/** A rule is data, so that it can be compiled once and kept. */
export interface Rule {
  readonly code: string;
  readonly name: string;
  readonly severity: (typeof SEVERITIES)[number];
  readonly test: (typeof TESTS)[number] | 'external-name' | 'defined-elements' | 'distinct-elements';
  /** Any type by default. */
  readonly type?: string;
  /** The definition by default; for `forbids` and `max-lines`, every kind. */
  readonly kind?: string;
  readonly key?: string;
  readonly value?: string;
  readonly factor?: string;
  readonly criterion?: string;
}

export interface Breach extends LineKey {
  readonly rule: string;
  readonly severity: Rule['severity'];
  readonly message: string;
}

export const RULES_CALL_CODE = '5Q';

export const STANDARD_RULES: readonly Rule[] = [
  { code: 'name', name: 'Every entity has a name', severity: 'warning', test: 'required', key: 'name' },
  {
    code: 'keywords',
    name: 'Every entity has a keyword',
    severity: 'recommendation',
    test: 'required',
    key: 'keywords',
  },
  {
    code: 'external-name',
    name: "A program's external name is its code",
    severity: 'warning',
    test: 'external-name',
  },
  {
    code: 'defined-elements',
    name: 'A segment uses only elements of the dictionary',
    severity: 'warning',
    test: 'defined-elements',
    type: 'S',
  },
  {
    code: 'distinct-elements',
    name: 'A segment calls no element twice',
    severity: 'severe',
    test: 'distinct-elements',
    type: 'S',
  },
];

/** An occurrence of the user entity 5Q as a rule, or what is wrong with it. */
export function compileRule(lines: readonly Line[]): Rule | string {
  const values = new Map(
    lines.filter(({ kind }) => kind === 'value').map((line) => [line.key, textAt(line, 'text')]),
  );
  const code = lines[0]?.entity.slice(2) ?? '';
  const test = TESTS.find((each) => each === values.get('TEST')?.toLowerCase());
  const severity = SEVERITIES.find((each) => each === (values.get('SEVERITY')?.toLowerCase() ?? 'warning'));
  const [type, key, value] = [values.get('TYPE')?.toUpperCase(), values.get('KEY'), values.get('VALUE')];
  if (!test) return `TEST must be one of ${TESTS.join(', ')}.`;
  if (!severity) return `SEVERITY must be one of ${SEVERITIES.join(', ')}.`;
  if (type !== undefined && !letterOf(type)) return `${type} is not an entity type.`;
  if (key === undefined && (test === 'required' || test === 'matches')) return `The test ${test} needs KEY.`;
  if (value === undefined && test !== 'required') return `The test ${test} needs VALUE.`;
  if (test === 'max-lines' && !/^\d+$/.test(value ?? '')) return 'VALUE must be a number of lines.';
  const name = textAt(definitionIn(lines), 'name') ?? code;
  const kind = values.get('KIND')?.toLowerCase();
  return {
    code,
    name,
    severity,
    test,
    type,
    kind,
    key,
    value,
    factor: values.get('FACTOR'),
    criterion: values.get('CRITERION'),
  };
}

/** `lines` are one entity's, in order. */
export function breachesOf(
  lines: readonly Line[],
  rules: readonly Rule[],
  isElement: (code: string) => boolean,
): Breach[] {
  const definition = definitionIn(lines);
  if (!definition || '*K'.includes(definition.type)) return [];
  return rules
    .filter((rule) => rule.type === undefined || isOfType(entityId(definition), rule.type))
    .flatMap((rule) =>
      offending(rule, definition, lines, isElement).map(({ type, entity, kind, key }) => ({
        ...{ type, entity, kind, key },
        rule: rule.code,
        severity: rule.severity,
        message: rule.name,
      })),
    );
}

function offending(
  rule: Rule,
  definition: Line,
  lines: readonly Line[],
  isElement: (code: string) => boolean,
): Line[] {
  const { key = '', value = '' } = rule;
  const ofKind = (otherwise?: string): Line[] =>
    lines.filter(({ kind }) => kind === (rule.kind ?? otherwise ?? kind));
  // A deck may have put the rule in upper case.
  const valueOf = ({ content, entity }: Line): unknown =>
    key.toLowerCase() === 'code'
      ? entity
      : Object.entries(content).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1];
  const calls = lines.filter((line, at) => {
    const continues = line.content.checks ?? line.content.update ?? line.content.messages;
    const again = textAt(lines[at - 1], 'element') === textAt(line, 'element');
    return (
      line.kind === 'element' &&
      ![undefined, 'FILLER'].includes(textAt(line, 'element')) &&
      line.content.group !== '**' &&
      !(continues && again)
    );
  });
  switch (rule.test) {
    case 'required':
      return ofKind(DEFINITION).filter((line) =>
        [valueOf(line) ?? []].flat().every((each) => typeof each === 'string' && each.trim() === ''),
      );
    case 'matches':
      return ofKind(DEFINITION).filter((line) => {
        const texts = textsIn(valueOf(line));
        return !texts.some((text) => value.split('|').some((pattern) => fitsPattern(text, pattern)));
      });
    case 'forbids':
      return ofKind().filter((line) =>
        textsIn(key === '' ? line.content : valueOf(line)).some((text) => fitsPattern(text, `*${value}*`)),
      );
    case 'max-lines':
      return ofKind().length > Number(value) ? [definition] : [];
    case 'external-name':
      return [definition].filter((line) => (textAt(line, 'programId') ?? line.entity) !== line.entity);
    case 'defined-elements':
      return calls.filter((line) => !isElement(textAt(line, 'element') ?? ''));
    case 'distinct-elements':
      return calls.filter(
        (line, at) => calls.findIndex((other) => other.content.element === line.content.element) < at,
      );
  }
}
