import type { Diagnostics, FileCall } from '#model';
import { storedAs } from '../layout/formats';
import { lengthOf, type Item } from '../layout/item';
import { COMMON, type Records } from '../layout/records';
import { elementsOf } from './transaction';

type Choice = NonNullable<FileCall['vectors']>;

const CARRIED: Record<Choice, readonly string[]> = {
  none: [],
  standard: ['ENPR', 'GRPR'],
  all: ['ENPR', 'GRPR', 'ERUT'],
  reduced: ['ENPR', 'GRPR', 'ERUT'],
  user: ['ERUT'],
};

function characters(code: string, length: number, { origin }: FileCall): Item {
  const stored = storedAs(`X(${length})`);
  const formats = { internal: stored, input: stored, output: stored };
  return { code, origin, line: { code: '', prefix: '', origin }, lines: [], formats, children: [] };
}

/** The error vectors that a file's records start with: as segment 00 describes them, or as long as they need. */
export function carriedVectors(call: FileCall, records: Records, diagnostics: Diagnostics): Item[] {
  const choice = call.vectors ?? (call.usage === 'checked-output' ? 'standard' : 'none');
  if (choice === 'none') return [];
  const sizes = records.specifics.map((part) => elementsOf(part.items).length);
  const specific = choice === 'reduced' ? Math.max(0, ...sizes) : sizes.reduce((sum, size) => sum + size, 0);
  const needed: Readonly<Record<string, number | undefined>> = {
    ENPR: 1 + elementsOf(records.common?.items ?? []).length + specific,
    GRPR: 1 + Math.max(1, sizes.length),
  };
  return CARRIED[choice].flatMap((code) => {
    const described = records.vectors.find(
      (item) => item.code === code && (item.children.length > 0 || item.line.format !== undefined),
    );
    const length = needed[code];
    if (described && length !== undefined && lengthOf([described], records.format) < length)
      diagnostics.warn(
        described,
        'short-vector',
        `${code} needs ${length} characters here, and will be cut.`,
      );
    if (!described && choice === 'user')
      diagnostics.error(call, 'missing-vector', 'Segment 00 must describe ERUT, with a format.', 'vectors');
    return described ?? (length === undefined ? [] : characters(code, length, call));
  });
}

/** The records with vectors before them. A checked output has the rest as one field. */
export function withVectors(call: FileCall, records: Records, vectors: readonly Item[]): Records {
  const segment = (records.common ?? records.specifics[0])?.segment;
  const opaque = call.usage === 'checked-output';
  if (!segment || (vectors.length === 0 && !opaque)) return records;
  const rest = opaque ? [characters('SUITE', records.length, call)] : (records.common?.items ?? []);
  const items = [...vectors, ...rest];
  return {
    ...records,
    common: { code: COMMON, segment, items, length: lengthOf(items, records.format) },
    specifics: opaque ? [] : records.specifics,
    length: records.length + lengthOf(vectors, records.format),
  };
}
