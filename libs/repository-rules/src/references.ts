import { DEFINITION, type Content, type Line } from '#model';
import { LAST_COLUMN, mapCodeReferences, mapFixedFormat, type Visit } from './code-references';
import { codeOf, listAt, textAt, typeOf } from './entities';
import { mapScreenText } from './screen-references';

export interface Reference {
  /** An entity's id. `S:ST*` and `R:ED*` stand for all the segments or reports of a structure. */
  readonly target: string;
  /** It does not keep its target from being deleted. */
  readonly free: boolean;
}

/** The keys that hold a code, at any depth of a line, and the type of entity that each names. */
const CODE_KEYS: Readonly<Record<string, string>> = {
  element: 'E',
  parent: 'E',
  dependingOn: 'E',
  recordKey: 'E',
  include: 'S',
  macro: 'P',
  messagePrograms: 'P',
  before: 'J',
  after: 'J',
  inputAid: 'I',
  model: 'M',
};

/** The keys that hold COBOL or structured code, on the types that have any. */
const TEXT_KEYS = new Set('text do condition source sought field repeat parameters using'.split(' '));
const CODED_TYPES = 'PORSD';

export function referencesOf(line: Line): Reference[] {
  const found: Reference[] = [];
  mapReferences(line, (type, code, free) => {
    found.push({ target: `${type}:${code}`, free });
    return code;
  });
  const text = line.kind === 'cobol' || line.kind === 'work' ? textAt(line, 'text') : undefined;
  return text === undefined ? found : [...found, ...externalNames(text, line.kind === 'cobol')];
}

const COPIED = /(?<![\w-])(?:COPY|INCLUDE)(?:\s+['"]?(?:[\w.-]*\/)*([\w#@$-]+)|\s*$)/gi;
const NAME_LITERAL = /['"]([A-Z][\w#@$-]{0,29}) *['"]/gi;

/** The member of a COPY that goes on to the next line. */
export const UNKNOWN_MEMBER = 'C:';

/**
 * What COBOL names by an external name, which only another entity's definition can tie to a code:
 * `C:` and a copybook's member, `X:` and a literal that may be a called program's name.
 */
function externalNames(text: string, fixed: boolean): Reference[] {
  if (fixed ? /^.{6}[*/]/.test(text) : /^\s*\*/.test(text)) return [];
  const code = fixed ? text.slice(0, LAST_COLUMN) : text;
  return [
    ...[...code.matchAll(COPIED)].map(([, member = '']) => ({
      target: `C:${member.toUpperCase()}`,
      free: false,
    })),
    ...[...(fixed ? code.matchAll(NAME_LITERAL) : [])].map(([, name = '']) => ({
      target: `X:${name.toUpperCase()}`,
      free: true,
    })),
  ];
}

/** The targets under which a call of a program may be recorded: every name that it may be known by. */
export function callTargets(program: Line): string[] {
  const names = ['programId', 'sortCode', 'name'].flatMap((key) => textAt(program, key)?.toUpperCase() ?? []);
  return [...new Set([program.entity, ...names])].map((name) => `X:${name}`);
}

/** The targets under which a COPY of a structure is recorded. */
export function copyTargets(structure: Line): string[] {
  return [...new Set([structure.entity, textAt(structure, 'member')?.toUpperCase() ?? []].flat())].map(
    (name) => `C:${name}`,
  );
}

/** The targets under which a use of an entity may be recorded. */
export function targetsFor(id: string): string[] {
  return 'SR'.includes(typeOf(id)) ? [id, `${id.slice(0, 4)}*`] : [id];
}

/** Visits each reference of a line, and gives the line with the codes that the visitor returned. */
export function mapReferences(line: Line, visit: Visit): Line {
  const { type, kind } = line;
  if (kind === 'relation') return mapRelation(line, visit);
  const content = mapValues(line, line.content, visit);
  const mapped = { ...line, content };
  if (kind === 'file' || (kind === 'work' && content.structure !== undefined)) mapCall(mapped, visit);
  if (kind === 'work' && content.picture !== undefined) mapPictured(mapped, visit);
  if (type === 'S' && kind === DEFINITION && line.entity.endsWith('00')) mapRecordType(content, visit);
  if (kind === 'file') mapRecordType(content, visit);
  if (type === 'O' && kind === DEFINITION && line.entity.length > 2)
    visit('O', line.entity.slice(0, 2), true);
  if ((type === 'P' || type === 'O') && kind === 'macro' && content.macro === undefined) {
    const macro = line.key.split('-', 1).join();
    const next = visit('P', macro, false);
    if (next !== macro) return { ...mapped, key: next + line.key.slice(macro.length) };
  }
  if (type === 'R' && kind === 'field') {
    // The key is the field's name, and its element too unless another is given.
    const [structure = '', code = ''] = line.key.split('.');
    return { ...mapped, key: `${structure}.${visit('E', code, content.element !== undefined)}` };
  }
  return mapped;
}

type Editable = Omit<Line, 'content'> & { readonly content: Record<string, unknown> };

function mapValues(line: Line, values: Content, visit: Visit): Record<string, unknown> {
  const mapValue = (key: string, value: unknown): unknown => {
    if (typeof value === 'string') return mapText(line, key, value, values, visit);
    if (Array.isArray(value)) return value.map((each) => mapValue(key, each));
    const prose = key === 'messages' || key === 'values';
    return typeof value === 'object' && !prose ? mapValues(line, value as Content, visit) : value;
  };
  const mapped: Record<string, unknown> = {};
  for (const key in values) mapped[key] = mapValue(key, values[key]);
  return mapped;
}

function mapText(line: Line, key: string, text: string, around: Content, visit: Visit): string {
  const { type, kind } = line;
  const ofScreen = type === 'O' ? mapScreenText(line, key, text, around, visit) : undefined;
  if (ofScreen !== undefined) return ofScreen;
  if (key === 'element' && around.group === '**') return visit('S', text, false);
  const target = CODE_KEYS[key];
  if (target) return text === 'FILLER' ? text : visit(target, text, false);
  if (key === 'redefines' && kind === 'element') return visit('E', text, false);
  if (key === 'segment' && kind === 'segment') return visit('S', text, false);
  if (key === 'entity') return `${typeOf(text)}:${visit(typeOf(text), codeOf(text), false)}`;
  if (key === 'status')
    return text.slice(0, 4) + visit('E', text.slice(4), true, `1-${text.slice(0, 4)}-${text.slice(4)}`);
  if (!TEXT_KEYS.has(key) || !CODED_TYPES.includes(type) || kind === 'comment' || kind === 'label')
    return text;
  if (key === 'parameters' && /^[A-Z][A-Z0-9]{2,5}$/.test(text)) return visit('E', text, true);
  return kind === 'cobol'
    ? mapFixedFormat(text, (code) => mapCodeReferences(code, visit))
    : mapCodeReferences(text, visit);
}

function mapRelation(line: Line, visit: Visit): Line {
  const [relationship = '', number = ''] = line.key.split('.');
  const to = textAt(line, 'to');
  return {
    ...line,
    key: `${visit('Q', relationship, false)}.${number}`,
    content: to === undefined ? {} : { to: `${typeOf(to)}:${visit(typeOf(to), codeOf(to), false)}` },
  };
}

function mapRecordType(content: Record<string, unknown>, visit: Visit): void {
  const code = textAt({ content }, 'recordType')?.toUpperCase();
  const next = code === undefined ? code : visit('E', code, false);
  if (next !== code) content.recordType = next;
}

/** `01 WK-AMOUNT` with a picture takes it from the element that ends the name. */
export const PICTURED = /^(\s*\d+\s+)((?:[\w$]+-)*)([A-Z0-9]{1,6})(?![\w$-])/i;

function mapPictured({ content }: Editable, visit: Visit): void {
  content.text = textAt({ content }, 'text')?.replace(
    PICTURED,
    (whole, level: string, prefix: string, code: string) => {
      const next = visit('E', code.toUpperCase(), false);
      return next === code.toUpperCase() ? whole : level + prefix + next;
    },
  );
  if (content.text === undefined) delete content.text;
}

/** A file or a work area uses its structure, and the segments or reports that it takes of it. */
function mapCall(line: Editable, visit: Visit): void {
  const { content } = line;
  const structure = textAt(line, 'structure') ?? line.key;
  const next = visit('D', structure, false);
  if (next !== structure) {
    // The program goes on calling it by the code that it had.
    if (line.kind === 'work') content.as ??= structure;
    content.structure = next;
  }
  const printed = content.usage === 'print' || content.usage === 'spool';
  if (printed && content.reports === undefined) visit('R', `${structure}*`, true);
  if (content.reports !== undefined) {
    content.reports = listAt(line, 'reports').map((call) => {
      const report = visit('R', structure + call.charAt(0), false).charAt(2);
      return call.startsWith(report) ? call : `${report}=${call.slice(-1)}`;
    });
  }
  if (content.segments === undefined) {
    visit('S', `${structure}*`, true);
    return;
  }
  visit('S', `${structure}00`, true);
  content.segments = listAt(line, 'segments').map((selection) => {
    const [name = '', ...renaming] = selection.split('=');
    const segment = visit('S', name.length > 2 ? name : structure + name, false);
    return [name.length === 2 && segment.startsWith(next) ? segment.slice(2) : segment, ...renaming].join(
      '=',
    );
  });
}
