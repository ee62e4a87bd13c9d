import { field, filler, group, SIGN_CLAUSES, type DataItem, type Origin } from '#cobol';
import type { FileCall, Located } from '#model';
import { FILLER, findItem, unitLength, type Format, type Item } from '../layout/item';
import { COMMON, type Part, type Records } from '../layout/records';
import { isCobol, valueFor, type ValueContext } from '../layout/values';
import { dateParts } from './date-parts';

export const DEFAULT_TABLE_SIZE = 100;
export const ELEMENT_LEVEL = 10;

/** How to name and lay out one description of some records. */
export interface Description extends ValueContext, Pick<FileCall, 'description' | 'levels'> {
  /** The structure's code with the area's prefix, such as `1-ST`. */
  readonly prefix: string;
  readonly originOf: (cause: Located) => Origin;
  /** In the FILE SECTION, where records share their area without REDEFINES. */
  readonly inFile?: boolean;
  /** Records keep their own length. */
  readonly unpadded?: boolean;
  /** Tables have their largest size whatever their counter says. */
  readonly fixedTables?: boolean;
  /** Numeric elements also get an alphanumeric name. */
  readonly twins?: boolean;
  /** Elements that have a COBOL name go by it. */
  readonly cobolNames?: boolean;
}

export function describeRecords(records: Records, how: Description): DataItem[] {
  const levels =
    how.levels ??
    (how.description === 'grouped-tables'
      ? 3
      : how.description === 'tables' || (how.description && how.inFile)
        ? 2
        : 1);
  if (levels >= 4) {
    const parts = records.common ? [records.common, ...records.specifics] : records.specifics;
    return parts.flatMap((part) => describeItems(part.items, levels === 4 ? 2 : 1, part, records, how));
  }
  return (how.description ?? 'redefined') === 'redefined'
    ? redefining(records, levels, how)
    : consecutive(records, levels, how);
}

function redefining(records: Records, level: number, how: Description): DataItem[] {
  const { common, specifics, length } = records;
  const name = how.prefix + COMMON;
  const origin = how.originOf(common?.segment ?? records.structure);
  // COBOL does not let a table of varying length redefine, or be redefined.
  const inner = specifics.length > 0 && !how.inFile ? { ...how, fixedTables: true } : how;
  const shared = common ? describeItems(common.items, ELEMENT_LEVEL, common, records, inner) : [];
  if (specifics.length === 0) return [{ ...group(level, name, shared), origin }];

  const commonLength = common?.length ?? 0;
  const rest = length > commonLength ? [group(5, `${name}-SUITE`, filler(15, length - commonLength))] : [];
  const whole = group(level, name, [...(common ? [group(5, `${name}-00`, shared)] : []), ...rest]);
  const each = specifics.map((part) => ({
    ...group(level, how.prefix + part.code, [
      ...filler(ELEMENT_LEVEL, commonLength),
      ...describeItems(part.items, ELEMENT_LEVEL, part, records, inner),
      ...filler(ELEMENT_LEVEL, how.unpadded ? 0 : length - commonLength - part.length),
    ]),
    redefines: how.inFile ? undefined : name,
    origin: how.originOf(part.segment),
  }));
  return [{ ...whole, origin }, ...each];
}

function consecutive(records: Records, levels: number, how: Description): DataItem[] {
  const { common, specifics } = records;
  const name = how.prefix + COMMON;
  const grouped = how.description === 'grouped-tables';
  const describe = (part: Part, level: number, partName: string): DataItem => ({
    ...group(level, partName, describeItems(part.items, ELEMENT_LEVEL, part, records, how)),
    origin: how.originOf(part.segment),
  });
  const filled = specifics.filter((part) => part.items.length > 0);
  if (levels === 1)
    return [...(common ? [common] : []), ...filled].map((part) => describe(part, 1, how.prefix + part.code));

  const top = levels === 3 && !grouped ? 2 : 1;
  if (common && filled.length === 0) return [describe(common, top, name)];
  const parts = filled.map((part) => {
    const item = describe(part, levels, how.prefix + part.code);
    if (how.description !== 'tables' && !grouped) return item;
    const table = { ...item, occurs: part.segment.tableSize ?? DEFAULT_TABLE_SIZE };
    return grouped ? group(2, `${item.name}T`, [table]) : table;
  });
  const first = common ? [describe(common, top + 1, `${name}-00`)] : [];
  return [{ ...group(top, name, [...first, ...parts]), origin: how.originOf(records.structure) }];
}

export function describeItems(
  items: readonly Item[],
  level: number,
  part: Part,
  records: Records,
  how: Description,
  valued = true,
): DataItem[] {
  const { format } = records;
  const nameOf = (code: string, owner: Part = part): string =>
    (how.cobolNames ? cobolNameOf(findItem(owner.items, code)) : undefined) ??
    `${how.prefix}${owner.code}-${code}`;
  const counterName = (code: string): string =>
    nameOf(code, findItem(part.items, code) ? part : records.common);

  const givenName = (item: Item): string =>
    (how.cobolNames ? cobolNameOf(item) : undefined) ?? `${how.prefix}${part.code}-${item.code}`;

  return items.flatMap((item): DataItem[] => {
    if (item.slack) return filler(level, unitLength(item, format));
    const stored = item.formats?.[format];
    const name = givenName(item);
    const initialized = valued && how.description === 'initialized' && !item.redefines;
    const value = initialized ? initialValue(item, format, how) : undefined;
    const parts =
      stored?.date !== undefined && how.options.breakDate
        ? dateParts(name, stored.date, level, how.options)
        : undefined;
    const described: DataItem = {
      kind: 'item',
      level,
      name,
      picture: parts ? undefined : stored?.picture.text,
      usage: stored?.rareUsage ?? stored?.usage,
      redefines: item.redefines && nameOf(item.redefines),
      occurs: item.occurs,
      dependingOn:
        how.fixedTables || item.dependingOn === undefined ? undefined : counterName(item.dependingOn),
      clauses: clausesOf(item, format),
      value,
      children:
        parts ??
        (stored
          ? undefined
          : describeItems(item.children, level + 1, part, records, how, initialized && !value)),
      origin: how.originOf(item),
    };
    if (!how.twins || !hasTwin(item, format)) return [described];
    const twin = field(level, `${name}X`, `X(${unitLength(item, format)})`);
    return [described, { ...twin, redefines: described.redefines ?? name, origin: described.origin }];
  });
}

export function cobolNameOf(item: Item | undefined): string | undefined {
  return item?.line.cobolName ?? item?.element?.cobolName;
}

/** The clauses that change what the bytes hold. The names of indexes and keys stay in the copybook. */
function clausesOf(item: Item, format: Format): string | undefined {
  const stored = item.formats?.[format];
  const blank = format === 'output' && item.element?.blankWhenZero && stored?.picture.category === 'edited';
  const own = item.line.clauses?.toUpperCase().match(/\b(?:JUSTIFIED|BLANK WHEN ZERO)\b/g) ?? [];
  const clauses = new Set([
    ...(stored?.sign ? [SIGN_CLAUSES[stored.sign]] : []),
    ...own,
    ...(blank ? ['BLANK WHEN ZERO'] : []),
  ]);
  return clauses.size === 0 ? undefined : [...clauses].join(' ');
}

export function hasTwin(item: Item, format: Format): boolean {
  const stored = item.formats?.[format];
  return (
    stored?.picture.category === 'numeric' &&
    stored.usage === 'display' &&
    item.occurs === undefined &&
    item.code !== FILLER
  );
}

function initialValue(item: Item, format: Format, context: ValueContext): string | undefined {
  const { line, element } = item;
  if (line.value !== undefined) return valueFor(line.value, item, format, item, 'value', context);
  if (line.literal !== undefined && isCobol(line.literal, item, 'literal', context.diagnostics))
    return line.literal;
  if (!item.formats) return undefined;
  const { rareUsage } = item.formats[format];
  if (rareUsage === 'index') return undefined;
  if (rareUsage?.endsWith('pointer')) return 'NULL';
  if (element?.default !== undefined)
    return valueFor(element.default, item, format, element, 'default', context);
  return item.formats[format].picture.category === 'numeric' ? 'ZERO' : 'SPACE';
}
