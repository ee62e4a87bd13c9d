import { printEntries, Writer, type Origin, type PrintedLine } from '#cobol';
import type { Located, Structure } from '#model';
import { describeRecords } from './data/describe';
import { resolveRecords } from './layout/records';
import type { Resolver } from './layout/resolver';
import { optionsFor } from './program/options';

/** A structure's records in their internal format, or nothing if it has an error or no elements. */
export function printCopybook(structure: Structure, resolver: Resolver): PrintedLine[] | undefined {
  const records = resolveRecords(
    { origin: structure.origin, structure: structure.code, format: 'internal' },
    resolver,
  );
  if (!records || records.length === 0) return undefined;
  const originOf = (cause: Located): Origin => ({ source: cause.origin, tag: structure.code });
  const { diagnostics, dictionary } = resolver;
  // Records without REDEFINES suit an FD as they are, and are separate areas anywhere else.
  const items = describeRecords(records, {
    options: optionsFor(dictionary),
    diagnostics,
    prefix: structure.code,
    originOf,
    inFile: true,
    cobolNames: true,
  });
  const writer = new Writer();
  if (structure.name !== undefined) writer.comment(structure.name, originOf(structure));
  printEntries(writer, items, originOf(structure));
  return writer.lines;
}
