import type { DataItem, Entry, Origin } from './tree';
import { USAGE_WORDS } from './usage';
import { AREA_B, type Writer } from './writer';

/** Where clauses start, as an offset from column 8, when the name leaves room. */
const CLAUSE_OFFSET = 28;

export function printEntries(writer: Writer, entries: readonly Entry[], around: Origin): void {
  for (const entry of entries) {
    const origin = entry.origin ?? around;
    switch (entry.kind) {
      case 'item':
        printItem(writer, entry, entry.level === 1 || entry.level === 77 ? 0 : AREA_B, origin);
        break;
      case 'text':
        writer.code(entry.area === 'A' ? 0 : AREA_B + (entry.indent ?? 0), entry.text, origin);
        break;
      case 'comment':
        writer.comment(entry.text, origin);
        break;
      case 'remark':
        writer.remark(entry.name, entry.text, origin);
        break;
    }
  }
}

function printItem(writer: Writer, item: DataItem, offset: number, around: Origin): void {
  const origin = item.origin ?? around;
  const head = `${item.level < 10 ? '0' : ''}${item.level}  ${item.name}`;
  const clauses = clausesOf(item);
  writer.code(
    offset,
    clauses === '' ? `${head}.` : `${head.padEnd(CLAUSE_OFFSET - offset - 1)}${clauses}.`,
    origin,
  );
  for (const child of item.children ?? []) printItem(writer, child, Math.max(AREA_B, offset + 2), origin);
}

function clausesOf(item: DataItem): string {
  let clauses = '';
  if (item.redefines) clauses += ` REDEFINES ${item.redefines}`;
  if (item.picture) clauses += ` PICTURE ${item.picture}`;
  if (item.usage && item.usage !== 'display') clauses += ` ${USAGE_WORDS[item.usage]}`;
  if (item.dependingOn) clauses += ` OCCURS 0 TO ${item.occurs ?? 1} DEPENDING ON ${item.dependingOn}`;
  else if (item.occurs) clauses += ` OCCURS ${item.occurs}`;
  if (item.clauses) clauses += ` ${item.clauses}`;
  if (item.value) clauses += ` VALUE ${item.value}`;
  return clauses;
}
