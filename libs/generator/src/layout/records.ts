import { didYouMean, type Located, type Segment, type Structure } from '#model';
import { findItem, flatten, isNumeric, lengthOf, VECTORS, type Format, type Item } from './item';
import type { Resolver } from './resolver';

export const COMMON = '00';

/** A segment under the code that it has in the program. */
export interface Part {
  readonly code: string;
  readonly segment: Segment;
  readonly items: readonly Item[];
  readonly length: number;
}

/** A structure's records: each is the common part followed by one specific part. */
export interface Records {
  readonly structure: Structure;
  readonly format: Format;
  readonly common?: Part;
  readonly specifics: readonly Part[];
  /** The longest record. */
  readonly length: number;
  /** The ENPR, GRPR and ERUT items, which exist only where a file asks for them. */
  readonly vectors: readonly Item[];
}

export interface RecordsCall extends Located {
  readonly structure: string;
  readonly segments?: readonly string[];
  readonly format: Format;
}

export function partsOf(records: Records): Part[] {
  return records.common ? [records.common, ...records.specifics] : [...records.specifics];
}

export function resolveRecords(call: RecordsCall, resolver: Resolver): Records | undefined {
  const { diagnostics, dictionary } = resolver;
  const structure = dictionary.structures.get(call.structure);
  if (!structure) {
    const hint = didYouMean(call.structure, dictionary.structures.keys());
    diagnostics.error(
      call,
      'unknown-structure',
      `There is no data structure ${call.structure}. Define it, or name another with structure.${hint}`,
      'structure',
    );
    return undefined;
  }
  const parts: Part[] = [];
  let vectors: readonly Item[] = [];
  let whole = true;
  for (const [code, segment] of select(structure, call, resolver)) {
    const all = segment && resolver.items(segment);
    whole &&= all !== undefined;
    if (!segment || !all) continue;
    const items = code === COMMON ? all.filter((item) => !VECTORS.includes(item.code)) : all;
    if (code === COMMON) vectors = all.filter((item) => VECTORS.includes(item.code));
    if (code !== COMMON || items.length > 0)
      parts.push({ code, segment, items, length: lengthOf(items, call.format) });
  }
  if (!whole) return undefined;
  const common = parts.find((part) => part.code === COMMON);
  const specifics = parts.filter((part) => part !== common);
  const length = (common?.length ?? 0) + Math.max(0, ...specifics.map((part) => part.length));
  const records = { structure, format: call.format, common, specifics, length, vectors };
  return countersExist(records, resolver) ? records : undefined;
}

function select(
  structure: Structure,
  call: RecordsCall,
  { dictionary, diagnostics }: Resolver,
): Map<string, Segment | undefined> {
  const own = structure.segments.filter((segment) => !call.segments || segment.code === COMMON);
  const chosen = new Map<string, Segment | undefined>(own.map((segment) => [segment.code, segment]));
  for (const selection of call.segments ?? []) {
    const [name = '', renamed] = selection.split('=');
    const owner = name.length > 2 ? dictionary.structures.get(name.slice(0, 2)) : structure;
    const segment = owner?.segments.find((each) => each.code === name.slice(-2));
    const code = renamed ?? name.slice(-2);
    if (!segment)
      diagnostics.error(
        call,
        'unknown-segment',
        `There is no segment ${name.length > 2 ? name : structure.code + name}.`,
        'segments',
      );
    else if (chosen.has(code) && chosen.get(code) !== segment)
      diagnostics.error(
        call,
        'repeated-segment',
        `Two segments would be ${code}. Rename one, as in ${name}=99.`,
        'segments',
      );
    chosen.set(code, segment);
  }
  return new Map([...chosen].sort(([a], [b]) => a.localeCompare(b)));
}

function countersExist(records: Records, { diagnostics }: Resolver): boolean {
  const errorsBefore = diagnostics.errorsRaised;
  for (const part of partsOf(records)) {
    const all = flatten(part.items);
    all.forEach((item, index) => {
      const code = item.dependingOn;
      if (code === undefined || all.slice(0, index).some((earlier) => earlier.code === code)) return;
      const shared = part === records.common ? undefined : findItem(records.common?.items ?? [], code);
      if (!shared || !isNumeric(shared, 'internal')) {
        diagnostics.error(
          item,
          'wrong-counter',
          `The counter ${code} must be a number that comes earlier in this segment, or in segment 00.`,
          'dependingOn',
        );
      }
    });
  }
  return diagnostics.errorsRaised === errorsBefore;
}
