import { AlertError } from './model';
import type { Kind } from './transport';

/** By verb, its operands. Those that take values end with `()`. */
const SYNTAX = {
  BUILD: 'SET() ALERT() PCIPARM() SENSPARM() SIMESM()',
  EXPORT: 'SET() ALERT() MEMBER() DD() WORKFILE() PCI SENS EXIT LIST EMPTY',
  IMPORT: 'SET() ALERT() MEMBER() DD() WORKFILE() ADD() REPLACE() COMPARE()',
  EDIT: 'SET() ALERT() SELECT UNSELECT',
};

const UNSUPPORTED: Readonly<Record<string, string>> = {
  PCIPARM: "the PCI members are always this system's own",
  SENSPARM: "the SENS members are always this system's own",
  EXIT: 'there are no exits here',
};

const KINDS: readonly Kind[] = ['SET', 'ALERT', 'DEST', 'LIST', 'MEMBER'];
const SHAPES: Readonly<Record<string, RegExp>> = {
  SET: /^([A-Z0-9@#$]{1,8}|[A-Z0-9@#$]{0,8}\*)$/,
  MEMBER: /^([A-Z0-9@#$]{1,8}|[A-Z0-9@#$]{0,8}\*)$/,
  ALERT: /^(\d{4}(-\d{4})?|\d{0,3}\*|ALL)$/,
};

export interface Statement {
  readonly line: number;
  readonly verb: keyof typeof SYNTAX;
  readonly operands: ReadonlyMap<string, string[]>;
}

/** Reads the values of ADD, REPLACE or COMPARE. */
export function kindsOf(keyword: string, values: readonly string[] = []): Kind[] {
  const allowed = KINDS.filter((kind) => keyword !== 'COMPARE' || kind !== 'MEMBER');
  const given = values.map((value) => value.toUpperCase());
  const stray = given.find((value) => value !== '*' && !allowed.some((kind) => kind === value));
  if (stray !== undefined)
    throw new AlertError(`${keyword} takes ${allowed.join(', ')} or *, and not ${stray}.`);
  return allowed.filter((kind) => given.includes('*') || given.includes(kind));
}

/** Reads the batch utility's statements, with or without their ISPSTART. A line that ends with + or - goes on. */
export function readStatements(source: string): Statement[] {
  const statements: Statement[] = [];
  const lines = source.replace(/\/\*[^\n]*?(\*\/|$)/gm, ' ').split('\n');
  for (let at = 0; at < lines.length; at += 1) {
    const line = at + 1;
    let text = lines[at]?.trim() ?? '';
    while (/[+-]$/.test(text) && at + 1 < lines.length)
      text = `${text.slice(0, -1)} ${lines[(at += 1)]?.trim() ?? ''}`;
    if (text === '') continue;
    try {
      statements.push({
        line,
        ...statementOf(
          text
            .toUpperCase()
            .replace(/^ISPSTART\s+CMD\(%C2PESETP\s(.*)\)$/, '$1')
            .trim(),
        ),
      });
    } catch (error) {
      throw error instanceof AlertError ? new AlertError(`Line ${line}: ${error.message}`) : error;
    }
  }
  if (statements.length === 0) throw new AlertError('There is no statement.');
  return statements;
}

function statementOf(text: string): Omit<Statement, 'line'> {
  const [name = '', ...words] = text.match(/[^\s,()]+\([^()]*\)|[^\s,]+/g) ?? [];
  if (!Object.hasOwn(SYNTAX, name))
    throw new AlertError(`${name.slice(0, 20)} is not BUILD, EXPORT, IMPORT or EDIT.`);
  const verb = name as Statement['verb'];
  const operands = new Map<string, string[]>();
  for (const word of words) {
    const [, keyword = '', inside] = /^(\w+)(?:\((.*)\))?$/.exec(word) ?? [];
    if (!SYNTAX[verb].split(' ').includes(inside === undefined ? keyword : `${keyword}()`))
      throw new AlertError(`${verb} takes ${SYNTAX[verb]}, and not ${word.slice(0, 40)}.`);
    if (operands.has(keyword)) throw new AlertError(`${keyword} is given twice.`);
    if (keyword in UNSUPPORTED)
      throw new AlertError(`${keyword} is not supported: ${UNSUPPORTED[keyword] ?? ''}.`);
    const values = inside?.split(/[\s,]+/).filter(Boolean) ?? [];
    if (inside !== undefined && values.length === 0) throw new AlertError(`${keyword} needs a value.`);
    const wrong = values.find((value) => SHAPES[keyword]?.test(value) === false);
    if (wrong !== undefined)
      throw new AlertError(`${wrong.slice(0, 40)} is no name or prefix for ${keyword}.`);
    if (['ADD', 'REPLACE', 'COMPARE'].includes(keyword)) kindsOf(keyword, values);
    operands.set(
      keyword,
      keyword === 'ALERT' ? values.map((value) => (value === 'ALL' ? '*' : value)) : values,
    );
  }
  if (verb === 'EDIT' && operands.has('SELECT') === operands.has('UNSELECT'))
    throw new AlertError('EDIT takes either SELECT or UNSELECT.');
  if (verb === 'BUILD' && !/^[^ *]+$/.test(operands.get('SET')?.join(' ') ?? ''))
    throw new AlertError('BUILD needs SET, with one name.');
  if ((operands.get('SIMESM')?.join() ?? 'RACF') !== 'RACF')
    throw new AlertError('SIMESM is supported only for RACF: no ACF2 alert can fire here.');
  return { verb, operands };
}
