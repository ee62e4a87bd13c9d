import { compareCodes } from '#model';
import type { DraftStructure } from '../draft';
import type { Block } from './blocks';
import type { DesignReport } from './design';
import { plainValue, VALUE, Unrecoverable, type Listing, type Sentence } from './listing';
import type { Names } from './names';
import { describedBy, recordsIn, type Described } from './records';
import { recoverReports } from './reports';
import { addTransactionRules } from './transactions';

export interface RecoveredFile {
  readonly code: string;
  readonly keys: Record<string, unknown>;
  structure?: DraftStructure;
  reports?: readonly DesignReport[];
  /** For a file in working storage, the sentences that describe it. */
  readonly inStorage?: readonly Sentence[];
}

const CODE = '[A-Z][A-Z0-9]';
const RECORDING: Readonly<Record<string, string>> = { V: 'variable', U: 'undefined', S: 'spanned' };
const UNIT_TYPES: Readonly<Record<string, string>> = { DA: 'selective', UR: 'unit-record' };
const OPEN: Readonly<Record<string, string>> = { EXTEND: 'extend', 'I-O': 'update' };

/** The files of a program, from the names and statements that the generator gives each usage and level. */
export function recoverFiles(listing: Listing, names: Names, blocks: readonly Block[]): RecoveredFile[] {
  const selected = listing.findAll(`^SELECT (?:OPTIONAL )?(${CODE})-${names.file} `).flat();
  const counted = listing.findAll(`^05 (?:5-)?(${CODE})(?:00-${names.counter}) `).flat();
  const codes = [
    ...new Set([...selected, ...counted, ...listing.findAll(`^01 1-(${CODE})-TABLE$`).flat()]),
  ].sort(compareCodes);
  const files = codes.map((code) => recoverFile(code, selected.includes(code), listing, names));
  const byCode = new Map(files.map((file) => [file.code, file]));
  const transactions = files.find(({ keys }) => String(keys.usage).endsWith('transaction'));
  if (transactions?.structure)
    addTransactionRules(transactions.code, transactions.structure, blocks, listing);
  files
    .filter(({ keys }) => keys.usage === 'print')
    .forEach((file, at) => {
      file.reports = recoverReports(file.code, blocks, listing, at === 0);
      if (!file.reports.some((report) => report.spooled)) return;
      Object.assign(
        file.keys,
        { usage: 'spool' },
        physicalKeys(file.code, `${file.code}-${names.file}`, listing, 'spool'),
      );
    });
  for (const file of files) {
    if (file.keys.usage === 'checked-output') addSource(file, transactions);
    const source = byCode.get(String(file.keys.master ?? file.keys.source));
    if (source && file.keys.usage === 'result') source.keys.result = file.code;
    // A result or a selection is described by its length alone.
    file.structure ??= source?.structure;
    if (!file.structure && !file.reports)
      throw new Unrecoverable(
        listing.heading.find(({ text }) => text.startsWith(`01 ${file.code}00`))?.line ?? 1,
        `The records of the file ${file.code} do not have the names that Pacbase gives.`,
      );
  }
  return files;
}

/** A checked output has the transaction's records, and its own description of the user's error vector. */
function addSource(file: RecoveredFile, transactions: RecoveredFile | undefined): void {
  const vector = file.structure?.segments[0]?.lines ?? [];
  const common = transactions?.structure?.segments[0];
  if (common && !common.lines.some(({ name }) => name === 'ERUT')) common.lines.unshift(...vector);
  file.keys.source = transactions?.code;
  file.structure = undefined;
}

function recoverFile(code: string, selected: boolean, listing: Listing, names: Names): RecoveredFile {
  const name = `${code}-${names.file}`;
  const levels = (flag: string): number | undefined =>
    listing.findAll(`^\\d\\d ${code}-${flag}\\d PICTURE X VALUE`).length || undefined;
  const own = recordsIn(selected ? listing.heading : listing.storage, new RegExp(`^${code}\\d\\d$`));
  const current = recordsIn(listing.storage, new RegExp(`^1-${code}\\d\\d$`));
  const inFile = describedBy(
    own.map((each) => each.entry),
    '',
  );
  const described =
    current.length > 0
      ? describedBy(
          current.map((each) => each.entry),
          '1-',
        )
      : inFile;
  const [sorted, sortFrom] =
    listing.find(`^SORT ${name} ON ASCENDING KEY (.*) WITH DUPLICATES IN ORDER USING (${CODE})-`) ?? [];
  const [opened = ''] = listing.find(`^F01${code}\\n(?:(?!F01${code}-FN$).*\\n)*?OPEN (\\S+) ${name}$`) ?? [];
  const [area, from] = listing.find(`^MOVE ([12]-)?(${CODE})00 TO ${code}00\\n(?:.*\\n)F90${code}-99$`) ?? [];
  const isSort = listing.find(`^SD ${name}`) !== undefined;
  const looped = listing.find(`^10 ${code}-FT `) !== undefined;
  const written = listing.find(`^F90${code}$`) !== undefined || opened === 'OUTPUT' || opened === 'EXTEND';
  const table = listing.find(`^01 1-${code}-TABLE$`) !== undefined;
  const counted = listing.find(`^05 5-${code}00-${names.counter} `) !== undefined;

  const [edge] =
    listing.find(`^IF ${code}-(?:PE|IB)(\\d) = .1. MOVE ZERO TO GR-PRR`) ??
    listing.find(`${code}-\\w\\w(\\d) = .1. NEXT SENTENCE ELSE GO TO F(?:70|5120)-FN`) ??
    [];

  let usage = written || (!looped && (isSort || !selected)) ? 'output' : 'input';
  if (table) usage = listing.find(`MOVE ${code}\\d\\d TO 1-${code}\\d\\d \\(`) ? 'table' : 'partial-table';
  else if (!counted) usage = 'print';
  else if (listing.find(`^01 2-${code}00$`)) usage = 'master';
  else if (listing.find(`^05 LE-FIENR .* VALUE .${code}00`))
    usage = listing.find('^05 EN-TTE ') ? 'transaction' : 'unchecked-transaction';
  else if (written && inFile?.opaque) usage = 'checked-output';
  else if (from !== undefined && !(area === '2-' && inFile)) usage = area === '2-' ? 'result' : 'selected';

  const keys = {
    usage,
    ...(selected ? physicalKeys(code, name, listing, usage) : { organization: 'working' }),
    ...(selected ? { description: inFile?.call.description } : described?.call),
    vectors: vectorsOf(described?.vectors ?? [], usage, listing),
    open: isSort && sortFrom === undefined ? 'sort' : OPEN[opened],
    sortFrom,
    break: levels(names.last) ?? (usage === 'output' && current.length > 0 ? 1 : undefined),
    match: levels('CF'),
    transactionLevel:
      usage.endsWith('transaction') && Number(edge) !== levels(names.last)
        ? Number(edge ?? 0) || undefined
        : undefined,
    [area === '2-' ? 'master' : 'source']: from,
  };
  if (described && usage !== 'print') addKeysAndTypes(code, described, sorted, listing);
  return {
    code,
    keys,
    structure: usage === 'print' ? undefined : described?.structure,
    inStorage: selected ? undefined : own.flatMap((each) => each.sentences),
  };
}

function vectorsOf(carried: readonly string[], usage: string, listing: Listing): string | undefined {
  if (!carried.includes('ENPR'))
    return carried.length > 0 ? 'user' : usage === 'checked-output' ? 'none' : undefined;
  if (listing.find('^05 ER-PRR$')) return 'reduced';
  return carried.includes('ERUT') ? 'all' : usage === 'checked-output' ? undefined : 'standard';
}

function physicalKeys(code: string, name: string, listing: Listing, usage: string): Record<string, unknown> {
  const [optional, target = '', select = ''] =
    listing.find(`^SELECT (OPTIONAL )?${name} ASSIGN (?:TO )?(?:EXTERNAL )?(\\S+)(.*)$`) ?? [];
  const [description = ''] = listing.find(`^FD ${name}(.*)$`) ?? [];
  const external = /([A-Z][A-Z0-9]*)['"]?$/.exec(target)?.[1];
  const lines = select.includes('LINE SEQUENTIAL') && usage !== 'print';
  const status = /FILE STATUS IS 1-(\w{4})-(\w+)/.exec(select)?.slice(1).join('');
  const [, size = '0', unit] = /BLOCK CONTAINS (\d+) (\w+)/.exec(description) ?? [];
  const indexed = select.includes('ORGANIZATION INDEXED');
  const blockable =
    !indexed && !select.includes('LINE SEQUENTIAL') && listing.find(`^FD ${name}`) !== undefined;
  return {
    external: external === code ? undefined : external,
    organization: indexed ? (listing.find(`1-${code}00-STATUS NOT = .97`) ? 'vsam' : 'indexed') : undefined,
    access: /ACCESS MODE (\w+)/.exec(select)?.[1]?.toLowerCase(),
    unit: description.includes(' EXTERNAL') ? (lines ? 'EXLS' : 'EXT') : lines ? 'LS' : undefined,
    unitType: indexed ? undefined : UNIT_TYPES[/^SYS\d+-(\w\w)-/.exec(target)?.[1] ?? ''],
    optional: optional ? true : undefined,
    recordFormat: RECORDING[/RECORDING MODE (\w)/.exec(description)?.[1] ?? ''],
    blockSize: Number(size) || undefined,
    blockUnit: unit === 'CHARACTERS' ? 'characters' : unit === undefined && blockable ? 'none' : undefined,
    recordKey: /RECORD KEY IS \w+-(\w+)/.exec(select)?.[1],
    status: status === `${code}00STATUS` ? undefined : status,
  };
}

/** Marks the keys, the record types and the table sizes that the program's statements show. */
function addKeysAndTypes(
  code: string,
  { structure }: Described,
  sorted: string | undefined,
  listing: Listing,
): void {
  const lists = [
    listing.findAll(`^15 ${code}-IN-(\\w+) `).flat(),
    listing.findAll(`^IF .*?${code}00-(\\w+) NOT = 1-${code}00-\\w+ .*GO TO F22${code}-\\d`).flat(),
    sorted?.split(' ').map((key) => key.slice(5)) ?? [],
  ];
  const common = structure.segments.find((segment) => segment.code === '00');
  const keys = lists.sort((a, b) => b.length - a.length)[0] ?? [];
  for (const line of common?.lines ?? [])
    if (keys.includes(line.name)) line.keys.key = String(keys.indexOf(line.name) + 1);

  for (const segment of structure.segments) {
    const [size] = listing.find(`^05 1-${code}${segment.code} OCCURS (\\d+)$`) ?? [];
    if (size !== undefined) segment.keys.tableSize = Number(size);
    const record = code + segment.code;
    const test = `(?:[12]-)?${code}00-(\\w+) = (${VALUE})`;
    const [element, value] =
      listing.find(
        `WHEN ${test} (?:WRITE ${record}|IF I${record}L|ADD 1 TO I${record}L|MOVE .${record}. TO LE-FIENR)`,
      ) ??
      listing.find(
        `^F73\\d\\d\\nIF .*\\b2-${code}00-(\\w+) = (${VALUE}) NEXT .*\\n(?:(?!F73).*\\n)*?.* 2-${record}-`,
      ) ??
      [];
    if (!common || segment === common || value === undefined) continue;
    common.keys.recordType = element;
    segment.keys.recordType = plainValue(value);
  }
}
