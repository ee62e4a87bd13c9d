import { didYouMean, type Segment, type Structure } from '#model';
import { allFields, type Field, type RecordLayout } from '#reader';
import { DataError } from './cell';

export interface ChosenRecord extends Pick<RecordLayout, 'fields' | 'length'> {
  /** The field and the value that mark this type of record among the file's. */
  readonly type?: readonly [field: string, value: string];
}

function nameOf(record: RecordLayout): string {
  return record.fields[0]?.item.name ?? '';
}

/** The record of that name, or the only one. */
export function recordOfCopybook(records: readonly RecordLayout[], name: string | undefined): ChosenRecord {
  const names = records.map(nameOf);
  const record =
    name === undefined && records.length === 1
      ? records[0]
      : records[names.indexOf(name?.toUpperCase() ?? '')];
  if (record) return record;
  const problem =
    name === undefined
      ? `There are ${records.length} records.`
      : `There is no record ${name}.${didYouMean(name, names)}`;
  throw new DataError(`${problem} Choose with --segment among ${names.slice(0, 20).join(', ')}.`);
}

/** A segment's record, from the layout of its structure's copybook: the common part, then its own. */
export function recordOfSegment(
  records: readonly RecordLayout[],
  structure: Structure,
  segment: Segment | undefined,
): ChosenRecord {
  if (!segment) return recordOfCopybook(records, undefined);
  const whole = records.find((record) => nameOf(record) === `${structure.code}00`);
  const common = whole?.fields[0]?.children.find(({ item }) => item.name === `${structure.code}00-00`);
  const own =
    records.find((record) => nameOf(record) === (segment.cobolName ?? segment.origin.entity)) ??
    records[structure.segments.indexOf(segment)];
  if (!own) throw new DataError(`The segment ${segment.origin.entity} has no fields.`);
  if (!common) return own;
  const fields: Field[] = own === whole ? [common] : [common, ...(own.fields[0]?.children ?? [])];
  const element = structure.segments[0]?.recordType?.toUpperCase();
  const marker = allFields([common]).find(({ item }) => item.name === `${structure.code}00-${element ?? ''}`);
  const value = own === whole ? undefined : segment.recordType;
  // The common part alone describes the start of every record.
  return {
    fields,
    length: own.length,
    type: marker && value !== undefined ? [marker.item.name, value] : undefined,
  };
}
