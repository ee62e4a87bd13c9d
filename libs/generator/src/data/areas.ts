import { filler, group, type DataItem } from '#cobol';
import type { FileCall, Located } from '#model';
import { countersOf, FILLER, type Item } from '../layout/item';
import { COMMON, type Part, type Records } from '../layout/records';
import type { Context } from '../program/context';
import { isTable, isTransaction, type DataFile } from '../program/file';
import {
  DEFAULT_TABLE_SIZE,
  describeItems,
  describeRecords,
  ELEMENT_LEVEL,
  type Description,
} from './describe';

export function descriptionOf(file: DataFile, area: string, context: Context): Description {
  const { options, diagnostics } = context;
  const prefix = area + file.code;
  const description = file.call.description === 'redefined' ? undefined : file.call.description;
  return {
    options,
    diagnostics,
    prefix,
    description,
    levels: area === '' ? file.call.levels : description ? 2 : 1,
    twins: isTransaction(file),
    originOf: (cause) => context.automatic(`${prefix}00`, cause),
  };
}

/** A file's records in one of its areas. A transaction that carries vectors has them apart, as `dd00V` and `dd00E`. */
export function describeFile(file: DataFile, how: Description): DataItem[] {
  const all = describeRecords(file.records, how);
  const [first, ...others] = all;
  const count = file.carried.length;
  if (!first?.children || count === 0 || !isTransaction(file)) return all;
  const [common, ...rest] = file.records.specifics.length > 0 ? first.children : [first];
  const [vectors, data] = [common?.children?.slice(0, count) ?? [], common?.children?.slice(count) ?? []];
  const image =
    common === first
      ? data
      : [...(common && data.length > 0 ? [{ ...common, children: data }] : []), ...rest];
  return [
    { ...first, children: [group(3, `${first.name}V`, vectors), group(3, `${first.name}E`, image)] },
    ...others,
  ];
}

/** A record is described as far as the program uses it in the file's own area. */
export function fileRecords(file: DataFile, context: Context): DataItem[] {
  const varying = file.variable || file.organization === 'lines';
  const how = {
    ...descriptionOf(file, '', context),
    inFile: true,
    unpadded: file.variable,
    fixedTables: !varying,
  };
  const all = describeFile(file, how);
  const [first] = all;
  const plain =
    !file.variable &&
    file.organization !== 'indexed' &&
    (file.call.description ?? 'redefined') === 'redefined';
  if (!plain || !first) return all;
  const counted = countersOf(file.records.common?.items ?? []).length > 0;
  if ((file.usage === 'result' || file.usage === 'selected') && !counted)
    return [{ ...group(1, file.code + COMMON, filler(10, file.records.length)), origin: how.originOf(file) }];
  return file.breaks > 0 ? [first] : all;
}

/** Checks a file's layout, and declares the indexes of its tables. */
export function prepareDescription(file: DataFile, context: Context): void {
  prepareLayout(file.call, file.code, file.records, file.organization !== 'memory', context);
  if (file.carried.length > 0 && (file.call.description ?? file.call.levels) !== undefined)
    context.diagnostics.error(
      file,
      'wrong-description',
      'A file that carries vectors takes no description or levels.',
      'vectors',
    );
  if (isTable(file))
    for (const { code, capacity, part } of tablesOf(file)) context.tableIndexes(code, capacity, part.segment);
}

/** Checks a choice of layout, and declares the indexes of the tables that it makes. */
export function prepareLayout(
  call: Located & Pick<FileCall, 'description' | 'levels'>,
  code: string,
  records: Records,
  inFile: boolean,
  context: Context,
): void {
  const { description = 'redefined', levels } = call;
  const refuse = (field: string, message: string): void =>
    context.diagnostics.error(call, 'wrong-description', message, field);
  if (inFile && (description === 'initialized' || description === 'grouped-tables'))
    refuse('description', `Description ${description} is for working storage only.`);
  else if (inFile && levels !== undefined && levels !== (description === 'redefined' ? 1 : 2))
    refuse(
      'levels',
      `In a file, description ${description} takes levels ${description === 'redefined' ? 1 : 2}.`,
    );
  else if (description === 'grouped-tables' && (levels ?? 3) !== 3)
    refuse('levels', 'Description grouped-tables takes levels 3.');
  else if (description === 'tables' && levels !== undefined && levels !== 2 && levels !== 3)
    refuse('levels', 'Description tables takes levels 2 or 3.');
  if (description !== 'tables' && description !== 'grouped-tables') return;
  for (const part of records.specifics)
    context.tableIndexes(code + part.code, part.segment.tableSize ?? DEFAULT_TABLE_SIZE, part.segment);
}

/** The `1-` and `2-` areas and the tables, file by file. */
export function fileAreas(context: Context): DataItem[] {
  return context.dataFiles.flatMap((file) => {
    if (isTable(file)) return [tableArea(file, context)];
    const current = file.breaks > 0 || (file.usage === 'output' && file.call.break);
    const areas = [...(current ? ['1-'] : []), ...(file.usage === 'master' ? ['2-'] : [])];
    return areas.flatMap((area) => describeFile(file, descriptionOf(file, area, context)));
  });
}

/** One record type of a table file, as it is kept in memory. */
export interface Table {
  readonly part: Part;
  /** Such as `TD01`. */
  readonly code: string;
  readonly capacity: number;
  /** What is kept of the common part, and of the record's own. */
  readonly shared: readonly Item[];
  readonly own: readonly Item[];
}

export function tablesOf(file: DataFile): Table[] {
  const { common, specifics } = file.records;
  const keep = (items: readonly Item[]): readonly Item[] =>
    file.usage === 'table' ? items : withoutPadding(items, file.recordType);
  return (specifics.length > 0 ? specifics : common ? [common] : []).map((part) => ({
    part,
    code: file.code + part.code,
    capacity: part.segment.tableSize ?? common?.segment.tableSize ?? DEFAULT_TABLE_SIZE,
    shared: part === common ? [] : keep(common?.items ?? []),
    own: keep(part.items),
  }));
}

/** Drops FILLERs and the record type, except where positions matter: in a table, or under a redefinition. */
function withoutPadding(items: readonly Item[], recordType: Item | undefined): Item[] {
  return items.flatMap((item) => {
    if (item.redefines || items.some((other) => other.redefines === item.code)) return [item];
    if (item === recordType || (item.code === FILLER && item.formats)) return [];
    if (item.formats || item.occurs !== undefined) return [item];
    const children = withoutPadding(item.children, recordType);
    return children.length > 0 ? [{ ...item, children }] : [];
  });
}

function tableArea(file: DataFile, context: Context): DataItem {
  const how = { ...descriptionOf(file, '1-', context), description: undefined, fixedTables: true };
  const tables = tablesOf(file).map(({ part, code, capacity, shared, own }) => {
    const items = describeItems([...shared, ...own], ELEMENT_LEVEL, part, file.records, how);
    if (items.length === 0)
      context.diagnostics.error(
        file,
        'empty-structure',
        `Segment ${part.segment.origin.entity} leaves nothing to keep in a table.`,
      );
    return {
      ...group(2, `1-${code}T`, [{ ...group(5, `1-${code}`, items), occurs: capacity }]),
      origin: how.originOf(part.segment),
    };
  });
  return { ...group(1, `1-${file.code}-TABLE`, tables), origin: how.originOf(file) };
}
