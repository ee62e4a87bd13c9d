import { add, choose, label, loop, move, perform, say, when, type Statement } from '#cobol';
import { tablesOf, type Table } from '../data/areas';
import { SHORT_INDEX } from '../data/variables';
import { FILLER, type Item } from '../layout/item';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { hasRecords, isOpened, isTable, type DataFile, type ProgramFile } from '../program/file';
import { draft, type Draft } from './draft';
import { isType, open, readNext } from './io';

export function declaredFiles(context: Context): ProgramFile[] {
  return context.files.filter((file) => file.organization === 'indexed' && isOpened(file));
}

/** F0A: what happens when an indexed file fails. */
export function declaratives(context: Context): Draft[] {
  const files = declaredFiles(context);
  if (files.length === 0) return [];
  const report = (file: ProgramFile): Statement[] => [
    say(`DISPLAY ${literal(`STATUS : ${file.external} = `, context.options)} ${file.status ?? ''}`),
    label(`F0A${file.code}-A`),
    perform('F0A90'),
  ];
  return [
    ...files.map((file) =>
      draft(context, `0A${file.code}`, `Report an error on ${file.code}`, report(file), { cause: file }),
    ),
    draft(context, '0A90', 'Stop after a file error', [move('12', 'RETURN-CODE'), say('STOP RUN')]),
  ];
}

/** F01: opens the files, reads ahead those with breaks, and loads the tables. */
export function opening(context: Context): Draft[] {
  const each = context.files.flatMap((file) => {
    const body = [
      ...(isOpened(file) ? openChecked(file, context) : []),
      ...(hasRecords(file) ? firstReads(file, context) : []),
    ];
    const title = `${isTable(file) ? 'Load' : 'Open'} ${file.code}`;
    return body.length > 0 ? [draft(context, `01${file.code}`, title, body, { cause: file })] : [];
  });
  return [draft(context, '01', 'Initialize'), ...each];
}

function openChecked(file: ProgramFile, context: Context): Statement[] {
  if (file.organization !== 'indexed') return [open(file)];
  // 05 is an absent optional file; 97 is a VSAM file that was verified on opening.
  const accepted = [
    '00',
    ...(file.call.optional ? ['05'] : []),
    ...(file.call.organization === 'vsam' ? ['97'] : []),
  ];
  const failed = accepted
    .map((status) => `${file.status ?? ''} NOT = ${literal(status, context.options)}`)
    .join(' AND ');
  return [open(file), when(failed, [perform(`F0A${file.code}`)])];
}

function firstReads(file: DataFile, context: Context): Statement[] {
  if (isTable(file)) return loadTables(file, context);
  if (file.breaks === 0) return [];
  const end = `${file.code}-FI`;
  return [label(`F01${file.code}-10`), ...readNext(file, [move(context.digit(1), end)], end, context)];
}

/** A table that overflows keeps its first records and says so only through IddssR, as Pacbase's does. */
function loadTables(file: DataFile, context: Context): Statement[] {
  const name = `F01${file.code}`;
  const tables = tablesOf(file);
  const typed = tables.flatMap((table) => {
    const condition = isType(file, table.part, '', context);
    return condition === undefined ? [] : [{ condition, body: store(file, table) }];
  });
  const inMemory = file.organization === 'memory';
  const ended = inMemory ? `${file.code}-FT` : context.index(`I${file.code}END`, file);
  const [no, yes] = inMemory ? [context.digit(0), context.digit(1)] : ['0', '1'];
  const route = typed.length > 0 ? [choose(typed)] : tables.flatMap((table) => store(file, table));
  return [
    label(`${name}-10`),
    loop(`UNTIL ${ended} = ${yes}`, [
      ...readNext(file, [move(yes, ended)], ended, context),
      when(`${ended} = ${no}`, route),
    ]),
    label(`${name}-20`),
    ...tables.map(({ code }) =>
      when(`I${code}L > I${code}M`, [move(`I${code}L`, `I${code}R`), move(`I${code}M`, `I${code}L`)]),
    ),
    ...(isOpened(file) ? [label(`${name}-99`), say(`CLOSE ${file.name}`)] : []),
  ];
}

function store(file: DataFile, { code, part, capacity, shared, own }: Table): Statement[] {
  const entry = `(I${code}L)`;
  const copy = (items: readonly Item[], record: string): Statement[] =>
    items.flatMap((item) => {
      if (item.redefines) return [];
      const redefined = items.some((other) => other.redefines === item.code);
      if (!item.formats && item.occurs === undefined && !redefined) return copy(item.children, record);
      if (item.code === FILLER) return [];
      const [from, to] = [`${record}-${item.code}`, `1-${code}-${item.code}`];
      if (item.occurs === undefined) return [move(from, `${to} ${entry}`)];
      return [
        loop(`VARYING I${code}R FROM 1 BY 1 UNTIL I${code}R > ${item.occurs}`, [
          move(`${from} (I${code}R)`, `${to} (I${code}L, I${code}R)`),
        ]),
        move('ZERO', `I${code}R`),
      ];
    });
  const moves =
    file.usage === 'table'
      ? [move(code, `1-${code} ${entry}`)]
      : [...copy(shared, `${file.code}00`), ...copy(own, file.code + part.code)];
  const count = add('1', `I${code}L`);
  // The count stops before a short index would wrap round and point back into the table.
  return [
    capacity < SHORT_INDEX ? when(`I${code}L < ${SHORT_INDEX}`, [count]) : count,
    when(`I${code}L NOT > I${code}M`, moves),
  ];
}
