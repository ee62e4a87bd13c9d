import { move, perform, say, when, type Statement } from '#cobol';
import { countersOf, findItem } from '../layout/item';
import type { Part } from '../layout/records';
import { valueFor } from '../layout/values';
import type { Context } from '../program/context';
import type { DataFile, ProgramFile } from '../program/file';

const OPEN_MODES = { input: 'INPUT', output: 'OUTPUT', extend: 'EXTEND', update: 'I-O' };

export function open(file: ProgramFile): Statement {
  if (file.open === 'sort') throw new Error('A sort file is never opened');
  return say(`OPEN ${OPEN_MODES[file.open]} ${file.name}`);
}

/** Reads the next record. A file in working storage is filled by the user's F95dd, which sets `endFlag`. */
export function readNext(
  file: ProgramFile,
  atEnd: readonly Statement[],
  endFlag: string,
  context: Context,
): Statement[] {
  if (file.organization !== 'memory') {
    const text =
      file.open === 'sort'
        ? `RETURN ${file.name}`
        : `READ ${file.name}${file.access === 'dynamic' ? ' NEXT' : ''}`;
    return [{ kind: 'io', text, phrase: 'AT END', body: atEnd }];
  }
  return [perform(`F95${file.code}`), when(context.on(endFlag), atEnd)];
}

/** Copies a record. The receiver's counters come first, since they decide how much it takes. */
export function copyRecord(file: DataFile, from: string, to: string, receiver: DataFile = file): Statement[] {
  const { common } = receiver.records;
  const counters = countersOf(common?.items ?? []).filter((code) =>
    findItem(file.records.common?.items ?? [], code),
  );
  return [
    ...counters.map((code) => move(`${from}00-${code}`, `${to}00-${code}`)),
    move(`${from}00`, `${to}00`),
  ];
}

/** The condition that the record in an area is of that type, or nothing if there is only one. */
export function isType(file: DataFile, part: Part, area: string, context: Context): string | undefined {
  const { recordType } = file;
  const value = part === file.records.common ? undefined : part.segment.recordType;
  if (!recordType || value === undefined) return undefined;
  return `${area}${file.code}00-${recordType.code} = ${valueFor(value, recordType, file.records.format, part.segment, 'recordType', context)}`;
}
