import { memberHeading, printEntries, Writer, type Origin, type PrintedLine } from '#cobol';
import type { Located, Structure } from '#model';
import { describeRecords } from './data/describe';
import { printKeptLines } from './kept-source';
import { keepsItsLevels, printAsImported, printRemarks } from './layout/as-imported';
import { resolveRecords } from './layout/records';
import type { Resolver } from './layout/resolver';
import { optionsFor } from './program/options';

/** A structure's records in their internal format, or nothing if it has an error or no elements. */
export function printCopybook(structure: Structure, resolver: Resolver): PrintedLine[] | undefined {
  const writer = new Writer();
  const originOf = (cause: Located): Origin => ({ source: cause.origin, tag: structure.code });
  if (structure.member !== undefined)
    writer.lines.push({
      indicator: '*',
      text: memberHeading({ name: structure.member, copied: structure.memberFile ?? false }),
      origin: originOf(structure),
    });
  if (structure.cobol.length > 0)
    return [...writer.lines, ...printKeptLines(structure, resolver.diagnostics)];
  if (keepsItsLevels(structure))
    return printAsImported(structure, writer, resolver) ? writer.lines : undefined;

  const records = resolveRecords(
    { origin: structure.origin, structure: structure.code, format: 'internal' },
    resolver,
  );
  if (!records || records.length === 0) return undefined;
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
  if (structure.remarks) printRemarks(writer, structure.remarks, originOf(structure));
  else if (structure.name !== undefined) writer.comment(structure.name, originOf(structure));
  printEntries(writer, items, originOf(structure));
  return writer.lines;
}
