import type { Diagnostics } from '#model';
import { flatten, unitLength, type Item } from '../layout/item';
import { partsOf } from '../layout/records';
import {
  hasRecords,
  INPUT_USAGES,
  isPrint,
  isTable,
  isTransaction,
  levels,
  type DataFile,
  type FileUsage,
  type ProgramFile,
} from './file';

/** Reports file calls that contradict themselves or each other. `called` includes those not resolved. */
export function checkFiles(
  files: readonly ProgramFile[],
  called: readonly string[],
  diagnostics: Diagnostics,
): void {
  for (const file of files) {
    checkModes(file, diagnostics);
    checkLinks(file, files, called, diagnostics);
    if (!hasRecords(file)) continue;
    checkKeys(file, diagnostics);
    checkRecords(file, diagnostics);
  }
  for (const second of files.filter(isTransaction).slice(1)) {
    diagnostics.error(
      second,
      'two-transaction-files',
      'A program has one transaction file at most.',
      'usage',
    );
  }
  checkMatching(files.filter(hasRecords), diagnostics);
}

function checkModes(file: ProgramFile, diagnostics: Diagnostics): void {
  const { call, usage, open, access, organization } = file;
  const refuse = (field: string, message: string): void =>
    diagnostics.error(file, 'wrong-file-call', message, field);
  const input = INPUT_USAGES.includes(usage);
  if (input ? open === 'output' || open === 'extend' : open === 'input')
    refuse('open', `A file of usage ${usage} cannot be opened ${open}.`);
  if (access !== 'sequential' && organization !== 'indexed')
    refuse('access', `Access ${access} needs an indexed file.`);
  if (open === 'update' && organization !== 'indexed')
    refuse('open', 'Only an indexed file can be opened for update.');
  if (organization === 'indexed' && !call.recordKey && !call.origin.refused?.length)
    refuse('organization', 'An indexed file needs a recordKey.');
  if (organization === 'indexed' && (open === 'sort' || isPrint(file)))
    refuse('organization', 'A sort or print file cannot be indexed.');
  if (organization === 'memory' && (open === 'sort' || isPrint(file)))
    refuse('organization', 'A sort or print file cannot be in working storage.');
  if (open === 'sort' && isPrint(file)) refuse('open', 'A print file cannot be a sort file.');
  if (call.sortFrom && (open !== 'sort' || !file.looped))
    refuse('sortFrom', 'sortFrom needs a sort file that the main loop reads, such as one of usage input.');
  if (access !== 'sequential' && usage !== 'input' && usage !== 'output') {
    diagnostics.error(
      file,
      'unsupported',
      `Pacworks does not generate ${access} access for usage ${usage}. Use input or output, with the R, W and RW operators.`,
      'access',
    );
  }
  const levelled = call.match ? 'match' : call.break && usage !== 'output' ? 'break' : undefined;
  if (levelled && !file.looped)
    refuse(levelled, `${levelled} applies only to an input that the main loop reads in sequence.`);
  if (
    call.transactionLevel !== undefined &&
    (call.transactionLevel < file.matches || call.transactionLevel > file.breaks)
  ) {
    refuse('transactionLevel', 'transactionLevel lies between the matching level and the break level.');
  }
  if (call.reports && !isPrint(file)) refuse('reports', 'Only a file of usage print or spool has reports.');
  if (call.placement && call.organization !== 'placed' && call.organization !== 'working')
    refuse('placement', 'Only a file in working storage has a placement.');
}

const SOURCES: Partial<Record<FileUsage, readonly FileUsage[]>> = {
  result: ['master'],
  output: ['master'],
  selected: ['master', 'input', 'transaction', 'unchecked-transaction'],
  'checked-output': ['transaction', 'unchecked-transaction'],
};

function checkLinks(
  file: ProgramFile,
  files: readonly ProgramFile[],
  called: readonly string[],
  diagnostics: Diagnostics,
): void {
  const refuse = (field: string, message: string): void =>
    diagnostics.error(file, 'wrong-link', message, field);
  const named = (code: string | undefined): ProgramFile | undefined =>
    files.find((other) => other.code === code);
  for (const field of ['result', 'master', 'source', 'selected', 'sortFrom'] as const) {
    const code = file.call[field];
    const other = named(code);
    if (code !== undefined && !called.includes(code)) refuse(field, `The program has no file ${code}.`);
    else if (other && (field === 'result' || field === 'selected') && other.from !== file.code)
      refuse(field, `${other.code} is not an output written from ${file.code}.`);
    else if (
      other &&
      field === 'sortFrom' &&
      (other.usage !== 'input' ||
        other.open !== 'input' ||
        other.organization === 'memory' ||
        other.access !== 'sequential')
    ) {
      refuse(field, `${other.code} must be a plain input file to be sorted.`);
    } else if (other && (field === 'master' || field === 'source') && file.from === undefined)
      refuse(field, `A file of usage ${file.usage} is not written from another.`);
  }
  const source = named(file.from);
  const allowed = SOURCES[file.usage] ?? [];
  const field = file.call.master ? 'master' : 'source';
  if (source && (!allowed.includes(source.usage) || !source.looped)) {
    refuse(
      field,
      `A file of usage ${file.usage} cannot be written from ${source.code}, whose usage is ${source.usage}.`,
    );
  } else if (
    file.from === undefined &&
    allowed.length > 0 &&
    file.usage !== 'output' &&
    !file.call.origin.refused?.length
  ) {
    refuse(
      'usage',
      `A file of usage ${file.usage} needs ${file.usage === 'result' ? 'master' : 'source'}, the file that it is written from.`,
    );
  } else if (
    source?.records &&
    file.records &&
    file.usage !== 'checked-output' &&
    source.records.length > file.records.length
  ) {
    diagnostics.warn(
      file,
      'truncated-record',
      `Records of ${source.code} are ${source.records.length} bytes long, and will be cut to ${file.records.length}.`,
    );
  }
}

function checkKeys(file: DataFile, diagnostics: Diagnostics): void {
  const needed = Math.max(file.breaks, file.matches, file.call.sortFrom ? 1 : 0);
  if (file.keys.length < needed) {
    const field = file.breaks === needed ? 'break' : file.matches === needed ? 'match' : 'sortFrom';
    diagnostics.error(
      file,
      'missing-key-marker',
      `${file.code} needs ${needed} key level(s), and segment ${file.records.structure.code}00 marks ${file.keys.length}. Add key: to its elements.`,
      field,
    );
  }
  for (const key of file.keys.slice(0, file.matches)) {
    const picture = key.formats?.[file.records.format].picture;
    if (picture?.category !== 'numeric') continue;
    if (picture.decimals > 0)
      diagnostics.error(
        file,
        'wrong-matching-key',
        `Files are matched on text or whole numbers, and ${key.code} has decimals.`,
        'match',
      );
    else if (picture.signed)
      diagnostics.warn(
        file,
        'signed-matching-key',
        `${key.code} is signed; matching ignores its sign.`,
        'match',
      );
  }
}

function checkRecords(file: DataFile, diagnostics: Diagnostics): void {
  const { specifics, format } = file.records;
  const writtenByType = file.variable && !INPUT_USAGES.includes(file.usage);
  const routed = specifics.length > 1 && (isTable(file) || isTransaction(file) || writtenByType);
  if (routed && !file.recordType) {
    diagnostics.error(
      file,
      'missing-record-type',
      `${file.code} has several record types. Name the element that tells them apart with recordType, on segment 00.`,
    );
  }
  for (const { segment } of file.recordType && (isTable(file) || isTransaction(file) || writtenByType)
    ? specifics
    : []) {
    if (segment.recordType === undefined)
      diagnostics.error(
        segment,
        'missing-record-type',
        `Segment ${segment.origin.entity} needs its recordType value.`,
      );
  }
  const items = partsOf(file.records).flatMap((part) => flatten(part.items));
  const binary = items.find((item) => (item.formats?.[format].usage ?? 'display') !== 'display');
  if (binary && file.organization === 'lines' && file.open !== 'sort') {
    diagnostics.warn(
      file,
      'binary-in-text',
      `${binary.code} is packed or binary, and its bytes may read as line ends in a text file.`,
      'unit',
    );
  }
  for (const part of partsOf(file.records)) {
    const all = flatten(part.items);
    const table = all.find((item) => item.dependingOn);
    const followed =
      table &&
      (flatten([table]).at(-1) !== all.at(-1) || (part === file.records.common && specifics.length > 0));
    if (followed)
      diagnostics.warn(
        table,
        'after-depending-on',
        `Items follow ${table.code}. Compilers differ on where they are: after its last used entry, or its last possible one.`,
        'dependingOn',
      );
  }
}

/** The bytes of a key once moved to text. */
export function keyLength(file: DataFile, key: Item): number {
  const picture = key.formats?.[file.records.format].picture;
  return picture?.category === 'numeric' ? picture.digits : unitLength(key, file.records.format);
}

function checkMatching(files: readonly DataFile[], diagnostics: Diagnostics): void {
  const matched = files.filter((file) => file.matches > 0);
  for (const level of levels(9)) {
    const keyed = matched.flatMap((file) => {
      const key = file.matches >= level ? file.keys[level - 1] : undefined;
      return key ? [{ file, key, length: keyLength(file, key) }] : [];
    });
    const [first] = keyed;
    for (const { file, key, length } of keyed) {
      if (!first || length === first.length) continue;
      diagnostics.warn(
        file,
        'unequal-matching-keys',
        `At level ${level}, ${key.code} of ${file.code} has ${length} character(s) and ${first.key.code} of ${first.file.code} has ${first.length}. The shorter is compared padded with blanks.`,
        'match',
      );
    }
  }
  const drivers = matched.some((file) => file.breaks > 0)
    ? []
    : files.filter((file) => file.breaks > 0).slice(0, 1);
  for (const file of files.filter(
    (each) => each.breaks > 0 && each.matches === 0 && !drivers.includes(each),
  )) {
    diagnostics.warn(
      file,
      'unmatched-breaks',
      `${file.code} is not matched, so its breaks set its own flags only, and not the program's.`,
      'break',
    );
  }
}
