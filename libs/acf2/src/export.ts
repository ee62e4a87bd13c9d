import { fieldWords } from './commands/fields';
import type { Acf2Database } from './database';
import type { Fields, InfoKind, InfoRecord } from './model';
import { ruleSetsInOrder } from './review';
import { decompile } from './rules/compile';

const SETTINGS: Readonly<Record<Exclude<InfoKind, 'gso' | 'segment'>, string>> = {
  scope: 'SCOPE(SCP)',
  shift: 'SHIFT(SFT)',
  role: 'XREF(ROL)',
  tso: 'CONTROL(TSO)',
};

function insert(name: string, fields: Fields, ...more: string[]): string {
  const lines = [`INSERT ${name}`];
  for (const word of [...fieldWords(fields), ...more]) {
    const last = lines.pop() ?? '';
    lines.push(...(last.length + word.length < 70 ? [`${last} ${word}`] : [`${last} +`, `  ${word}`]));
  }
  return lines.join('\n');
}

/** The subcommands that build the database again, but for its passwords. They put every option record in force. */
export function exportDeck(db: Acf2Database): string {
  const sorted = <T>(records: ReadonlyMap<string, T>): [string, T][] =>
    [...records].sort(([left], [right]) => (left < right ? -1 : 1));
  const section = (setting: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [`SET ${setting}`, ...lines] : [];
  const record = ({ id, fields }: InfoRecord): string => insert(id, fields);
  const logonids = sorted(db.all('user')).map(([id, { fields }]) =>
    insert(id, fields, ...(fields.PREFIX ? [] : ['PREFIX()'])),
  );
  return [
    'ACF',
    ...section(
      'CONTROL(GSO)',
      sorted(db.all('gso')).map(([, { id, sysid = '', fields }]) =>
        insert(id, fields, `SYSID(${sysid})`, 'REP'),
      ),
    ),
    `F ACF2,SETSYS(${db.system.sysid})`,
    'F ACF2,REFRESH(ALL)',
    ...Object.entries(SETTINGS).flatMap(([kind, setting]) =>
      section(
        setting,
        sorted(db.all(kind as InfoKind)).map(([, each]) => record(each)),
      ),
    ),
    ...section('LID', logonids),
    ...sorted(db.all('segment')).flatMap(([key, each]) =>
      section(key.replace(/^([^.]*)\.(\S*) .*/, 'PROFILE($1) DIV($2)'), [record(each)]),
    ),
    'SET RULE',
    ...ruleSetsInOrder(db).flatMap((set) => ['COMPILE *', ...decompile(set), 'END', 'STORE']),
    'END\n',
  ].join('\n');
}
