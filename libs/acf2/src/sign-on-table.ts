// Turns the source of a CICS sign-on table into the subcommands that make its operators logonids.
import { USER_ID } from '#racf';
import { foldName } from '#saf';
import { unquoted, written } from './deck/operands';

const CICS_MODEL = 'CICSMODL';
const CONTINUES_AT = 71;
const RESUMES_AT = 15;
const COPIED: Readonly<Record<string, string>> = { OPIDENT: 'CICSID', OPPRTY: 'CICSPRI' };

export interface Imported {
  readonly commands: readonly string[];
  /** None quotes a password. */
  readonly problems: readonly { readonly line: number; readonly error: boolean; readonly message: string }[];
}

/** Assembler statements: a mark in column 72 continues in column 16, and what follows the operands is a comment. */
function statementsOf(source: string): { line: number; operands: Map<string, string> }[] {
  const statements: { line: number; text: string }[] = [];
  let continued = false;
  for (const [at, card] of source.split(/\r\n|\n|\r/).entries()) {
    const last = statements.at(-1);
    const text = card.slice(0, CONTINUES_AT);
    if (continued && last)
      last.text = last.text.replace(/^((?:'[^']*'|[^\s'])*,)\s.*$/, '$1') + text.slice(RESUMES_AT);
    else statements.push({ line: at + 1, text: /^(?!\*)\S*\s+DFHSNT\s+(.*)$/i.exec(text)?.[1] ?? '' });
    continued = !card.startsWith('*') && card.charAt(CONTINUES_AT).trim() !== '';
  }
  return statements.map(({ line, text }) => {
    const list = /^(?:'[^']*'|[^\s'])*/.exec(text)?.[0] ?? '';
    const operands = Array.from(
      list.matchAll(/(\w+)=((?:'[^']*'|\([^)]*\)|[^,'(])*)/g),
      ([, name = '', value = '']) => [foldName(name), unquoted(value)] as const,
    );
    return { line, operands: new Map(operands) };
  });
}

/** A logonid is the first 8 characters of the name that are not blank. A password with a blank becomes NEWPASS. */
export function importSignOnTable(source: string, model = CICS_MODEL): Imported {
  const problems: Imported['problems'][number][] = [];
  const lines = new Map<string, number>();
  const entries = statementsOf(source).filter(
    ({ operands }) => foldName(operands.get('TYPE') ?? '') === 'ENTRY',
  );
  const commands = entries.flatMap(({ line, operands }) => {
    const name = foldName(operands.get('OPNAME') ?? '');
    const id = name.replaceAll(' ', '').slice(0, 8);
    const error = (message: string): never[] => {
      problems.push({ line, error: true, message });
      return [];
    };
    if (!USER_ID.test(id))
      return error(`OPNAME gives "${id}", and a logonid has 1 to 8 letters, digits, @, # or $.`);
    if (lines.has(id)) return error(`OPNAME gives ${id}, as that of line ${lines.get(id) ?? 0} does.`);
    lines.set(id, line);
    const others = [...operands.keys()].filter(
      (key) => !(key in COPIED) && !['TYPE', 'OPNAME', 'PASSWRD'].includes(key),
    );
    if (others.length > 0)
      problems.push({ line, error: false, message: `${others.join(', ')} of ${id} is left out.` });
    const password = operands.get('PASSWRD')?.trimEnd();
    const fields = [
      ...(password ? [written('PASSWORD', password.includes(' ') ? 'NEWPASS' : password)] : []),
      ...[...operands].flatMap(([key, value]) => (key in COPIED ? written(COPIED[key] ?? '', value) : [])),
    ];
    return [
      `INSERT USING(${model}) ${id} ${written('NAME', name)}`,
      ...(fields.length > 0 ? [fields.join(' ')] : []),
    ].join(' +\n  ');
  });
  if (entries.length === 0)
    problems.push({ line: 1, error: true, message: 'There is no DFHSNT TYPE=ENTRY statement.' });
  return { commands: ['SET LID', ...commands], problems };
}
