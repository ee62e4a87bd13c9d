import { areaA, areaB, faultIn, splitWords, type Entry, type Origin } from '#cobol';
import { compareCodes, type WorkLine } from '#model';
import { storageClauses } from '../layout/item';
import { resolveRecords } from '../layout/records';
import type { Context } from '../program/context';
import { describeFile, descriptionOf, prepareLayout } from './areas';
import { describeRecords } from './describe';

export interface WorkAreas {
  /** What goes at the head of working storage, and what goes after the generated data. */
  readonly head: readonly Entry[];
  readonly tail: readonly Entry[];
}

/** Sorts after every placement, as 00 does in Pacbase. */
const LAST = '999';

/** The user's work lines and the files described in working storage, in the order of their placements. */
export function workAreas(context: Context): WorkAreas {
  const placed = [
    ...context.program.work.map((line) => ({ placement: line.prefix, entries: workEntries(line, context) })),
    ...context.dataFiles
      .filter((file) => file.organization === 'memory')
      .map((file) => {
        const placement = file.call.placement ?? (file.call.organization === 'working' ? file.code : '00');
        return {
          placement: placement === '00' ? LAST : placement,
          entries: describeFile(file, descriptionOf(file, '', context)),
        };
      }),
  ].sort((a, b) => compareCodes(a.placement, b.placement));
  const entries = (early: boolean): Entry[] =>
    placed.filter(({ placement }) => /^[A-Z]/.test(placement) === early).flatMap((each) => each.entries);
  const head = entries(true);
  const section = head.find((entry) => entry.kind === 'text' && /^\S+\s+SECTION\b/i.test(entry.text));
  if (section?.origin) {
    const line =
      context.program.work.find((each) => each.origin === section.origin?.source) ?? context.program;
    context.diagnostics.error(
      line,
      'wrong-placement',
      'A section here would take in all the generated data. Give it a placement that starts with a digit.',
    );
  }
  return { head, tail: entries(false) };
}

function workEntries(line: WorkLine, context: Context): Entry[] {
  const origin: Origin = { source: line.origin, tag: `7${line.prefix}${line.code}`.slice(0, 8) };
  if (line.structure !== undefined) return calledStructure(line, line.structure, origin, context);
  const text = line.text?.trim() ?? '';
  if (text === '' || text.startsWith('*')) return [{ kind: 'comment', text: text.slice(1).trim(), origin }];
  const fault = faultIn(text);
  if (fault) {
    context.diagnostics.error(line, 'wrong-cobol', `This is not valid COBOL text: ${fault}.`, 'text');
    return [];
  }
  const next = context.program.work[context.program.work.indexOf(line) + 1];
  const continued = next?.prefix === line.prefix && next.text !== undefined && !startsEntry(next.text);
  const full = withClauses(text, line, context);
  const closed = continued || full.endsWith('.') ? full : `${full}.`;
  return [
    /^(0?1|77)\s|^\S+\s+SECTION\b/i.test(text)
      ? areaA(closed, origin)
      : areaB(closed, startsEntry(text) ? 0 : 4, origin),
  ];
}

/** A period is supplied where the next line starts another entry. */
function startsEntry(text: string): boolean {
  return (
    /^\s*(\d\d?\s+[A-Z0-9]|\d\d?\s*\.?$|\*|$|\S+\s+SECTION\b|COPY\s|EXEC\s)/i.test(text) &&
    !/^\s*\d+\s+(TIMES|TO|THRU|THROUGH|\d+\b(?!-))/i.test(text)
  );
}

function withClauses(text: string, line: WorkLine, context: Context): string {
  if (line.picture === undefined && line.occurs === undefined) return text;
  const [level = '', name = '', ...rest] = splitWords(text.replace(/\.$/, ''));
  const clauses: string[] = [];
  if (line.picture !== undefined) {
    const code = name.toUpperCase().split('-').at(-1) ?? '';
    const known = context.resolver.element(code);
    const stored = known?.formats?.[line.picture];
    if (stored) clauses.push(...storageClauses(stored));
    else if (!known?.broken)
      context.diagnostics.error(
        line,
        'unknown-element',
        `The data name must end with an element that has a format, and ${code} is not one.${context.resolver.suggestElement(code)}`,
        'text',
      );
  }
  if (line.occurs !== undefined) {
    clauses.push(`OCCURS ${line.occurs}`);
    const table = tableCode(name);
    if (table) context.tableIndexes(table, line.occurs, line);
  }
  // REDEFINES must come straight after the name.
  const redefines = rest[0]?.toUpperCase() === 'REDEFINES' ? rest.splice(0, 2) : [];
  return [level, name, ...redefines, ...clauses, ...rest].filter(Boolean).join(' ');
}

/** The `ddss` of a name such as `W-TB10`, `1-TB10-CODE` or `TB10-CODE`. */
export function tableCode(name: string): string | undefined {
  return /^(?:[A-Z0-9]-)?([A-Z][A-Z0-9]{3})(?:-|$)/.exec(name.toUpperCase())?.[1];
}

function calledStructure(line: WorkLine, structure: string, origin: Origin, context: Context): Entry[] {
  if (line.text !== undefined)
    context.diagnostics.error(line, 'wrong-key', 'A work line has either text or a structure.', 'text');
  const records = resolveRecords({ ...line, structure, format: line.format ?? 'internal' }, context.resolver);
  if (!records) return [];
  const prefix = line.as ?? structure;
  prepareLayout(line, prefix, records, false, context);
  const { options, diagnostics } = context;
  const { description, levels } = line;
  return describeRecords(records, {
    options,
    diagnostics,
    prefix,
    description,
    levels,
    originOf: (cause) => ({ ...origin, source: cause.origin }),
  });
}
