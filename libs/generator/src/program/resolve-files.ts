import type { Diagnostics, FileCall, Program } from '#model';
import { findItem, flatten, isRepeated, type Item } from '../layout/item';
import { resolveRecords, type Records } from '../layout/records';
import type { Resolver } from '../layout/resolver';
import { carriedVectors, withVectors } from '../transactions/vectors';
import { INPUT_USAGES, isPrint, isTable, isTransaction, type ProgramFile } from './file';
import type { Names } from './names';

const DEFAULT_MARKERS = ['1', '2', '3', '4', '5', '6', '7', '8', '9'];

const NOT_GENERATED: Partial<Record<NonNullable<FileCall['organization']>, string>> = {
  pactables: 'Pactables areas',
  'client-server': 'client/server COPY descriptions',
  sql: 'SQL tables',
  database: 'database organizations',
};

export interface ResolvedFiles {
  readonly files: readonly ProgramFile[];
  /** False if a call could not be resolved, so that the program cannot be built. */
  readonly whole: boolean;
}

export function resolveFiles(program: Program, names: Names, resolver: Resolver): ResolvedFiles {
  const calls = program.files.filter((call) => call.organization !== 'comment');
  const files = calls.flatMap((call) => resolveFile(call, calls, names, resolver) ?? []);
  return { files, whole: files.length === calls.length };
}

function resolveFile(
  call: FileCall,
  calls: readonly FileCall[],
  names: Names,
  resolver: Resolver,
): ProgramFile | undefined {
  const { diagnostics } = resolver;
  const unsupported = call.organization && NOT_GENERATED[call.organization];
  if (unsupported) {
    diagnostics.error(call, 'unsupported', `Pacworks does not generate ${unsupported}.`, 'organization');
    return undefined;
  }
  const usage = call.usage ?? 'output';
  // Without its usage, nothing can be said of a file but that its structure exists.
  const usageRefused = call.origin.refused?.includes('usage') ?? false;
  if (call.origin.refused?.includes('structure') || (usageRefused && call.reports)) return undefined;
  const from = linkOf(call, calls);
  const linked = calls.find((other) => other.code === from);
  // An output with no structure of its own has that of the file it is written from.
  const inherited = resolver.dictionary.structures.has(call.code)
    ? undefined
    : linked && (linked.structure ?? linked.code);
  const structure = call.structure ?? inherited ?? call.code;
  // A checked output holds whole transactions, whatever structure describes its vectors.
  const shape =
    usage === 'checked-output' && linked
      ? { ...linked, structure: linked.structure ?? linked.code }
      : { ...call, structure };
  const format =
    shape.format ?? (isTransaction({ usage }) || usage === 'checked-output' ? 'input' : 'internal');
  const data = isPrint({ usage }) ? undefined : resolveRecords({ ...shape, format }, resolver);
  const own =
    data && shape.structure !== structure ? resolveRecords({ ...call, structure, format }, resolver) : data;
  const carried = data && own ? carriedVectors(call, { ...data, vectors: own.vectors }, diagnostics) : [];
  const records = data && withVectors(call, data, carried);
  if (usageRefused || (!records && !isPrint({ usage }))) return undefined;
  if (data?.length === 0) {
    diagnostics.error(call, 'empty-structure', `Structure ${structure} has no elements.`, 'structure');
    return undefined;
  }

  const organization = organizationOf(call);
  const access = call.access ?? 'sequential';
  const input = INPUT_USAGES.includes(usage);
  const sorted = calls.some((other) => other.sortFrom === call.code);
  const looped = input && !isTable({ usage }) && access === 'sequential' && !sorted;
  const common = (code: string | undefined, field: string): Item | undefined =>
    commonItem(code, records, call, field, diagnostics);
  return {
    code: call.code,
    origin: call.origin,
    call,
    name: `${call.code}-${names.file}`,
    external: call.external ?? call.code,
    usage,
    organization,
    access,
    open: call.open ?? (call.sortFrom ? 'sort' : input ? 'input' : 'output'),
    variable: (call.recordFormat ?? 'fixed') !== 'fixed',
    records,
    carried,
    keys: keysOf(call, records, diagnostics),
    recordType: records?.specifics.length
      ? common(call.recordType ?? records.common?.segment.recordType?.toUpperCase(), 'recordType')
      : undefined,
    recordKey: common(call.recordKey, 'recordKey'),
    status: statusOf(call, organization),
    looped,
    sorted,
    breaks: looped ? (call.break ?? 0) : 0,
    matches: looped ? (call.match ?? 0) : 0,
    from,
  };
}

/** A link may be written on either side. */
function linkOf(call: FileCall, calls: readonly FileCall[]): string | undefined {
  if (INPUT_USAGES.includes(call.usage ?? 'output')) return undefined;
  const named =
    call.master ??
    call.source ??
    calls.find((other) => [other.result, other.selected].includes(call.code))?.code;
  if (named !== undefined || call.usage !== 'checked-output') return named;
  return calls.find((other) => isTransaction({ usage: other.usage ?? 'output' }))?.code;
}

function organizationOf(call: FileCall): ProgramFile['organization'] {
  if (call.organization === 'working' || call.organization === 'placed') return 'memory';
  if (call.organization === 'indexed' || (call.organization === 'vsam' && call.recordKey)) return 'indexed';
  return call.organization === 'line-sequential' || call.unit === 'LS' || call.unit === 'EXLS'
    ? 'lines'
    : 'sequential';
}

function statusOf(call: FileCall, organization: ProgramFile['organization']): string | undefined {
  if (call.status !== undefined) return `1-${call.status.slice(0, 4)}-${call.status.slice(4)}`;
  return organization === 'indexed' ? `1-${call.code}00-STATUS` : undefined;
}

function commonItem(
  code: string | undefined,
  records: Records | undefined,
  call: FileCall,
  field: string,
  diagnostics: Diagnostics,
): Item | undefined {
  if (code === undefined || !records) return undefined;
  const items = records.common?.items ?? [];
  const item = findItem(items, code);
  if (item && !isRepeated(items, code)) return item;
  diagnostics.error(
    call,
    'unknown-element',
    `The ${field} of ${call.code}, ${code}, must be an element of segment ${records.structure.code}00 that is not repeated.`,
    field,
  );
  return undefined;
}

function keysOf(call: FileCall, records: Records | undefined, diagnostics: Diagnostics): Item[] {
  const marked = flatten(records?.common?.items ?? []).filter((item) => item.line.key !== undefined);
  return (call.keys ?? DEFAULT_MARKERS).flatMap((marker) => {
    const item = marked.find((each) => each.line.key === marker);
    if (!item && call.keys)
      diagnostics.error(call, 'missing-key-marker', `No element of segment 00 has key: ${marker}.`, 'keys');
    return commonItem(item?.code, records, call, 'keys', diagnostics) ?? [];
  });
}
