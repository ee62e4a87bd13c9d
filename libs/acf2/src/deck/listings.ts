// Records as LIST prints them, read back as the INSERT that would make them.
import { quote, type Card } from '#racf';
import type { AcfStatement } from './statements';
import { subcommandFor } from './subcommands';

const SECTION =
  /^\s*(CANCEL\/SUSPEND|PRIVILEGES|ACCESS|PASSWORD|TSO|STATISTICS|CICS|IMS|MISCELLANEOUS|RESTRICTIONS|DFP)\s+(?![\s(])/;
const LOGONID = /^(\s*([A-Z0-9@#$]{1,8})\s+)(\S.*)$/;
const OPTION = /^\s*([A-Z0-9@#$*-]{1,8}) \/ (\S+) LAST CHANGED BY /;
const INFOSTORAGE = /^\s*(?:ACF\w{5}\s+)?(SHIFT|SCOPE|ROLE) (\S+) STORED BY /;
/** The lines of site fields that may come between a logonid's first line and its first section. */
const MAX_IDENTIFICATION = 6;

export interface Listed {
  readonly statement: AcfStatement;
  /** The index of the line after it. */
  readonly end: number;
}

export function listedRecord(lines: readonly Card[], at: number): Listed | undefined {
  const { line = 0, text = '' } = lines[at] ?? {};
  const read = (listed: string, start: string): Listed => {
    let end = at + 1;
    while (isFields(lines[end]?.text ?? '')) end += 1;
    const fields = lines.slice(at + 1, end).map((each) => each.text.replace(SECTION, '').trim());
    return { statement: { line, listed, text: `INSERT ${start} ${fields.join(' ')}` }, end };
  };
  const [, sysid = '', id] = OPTION.exec(text) ?? [];
  if (id !== undefined) return read('gso', `${id} SYSID(${sysid})`);
  const [, kind, name = ''] = INFOSTORAGE.exec(text) ?? [];
  if (kind !== undefined) return read(kind.toLowerCase(), name);

  const [, start = '', logonid = '', rest = ''] = LOGONID.exec(text) ?? [];
  if (
    rest === '' ||
    SECTION.test(text) ||
    subcommandFor(logonid) !== undefined ||
    /^(\S+ ?\(|(ALLOW|LOG|PREVENT)\b)/.test(rest)
  )
    return undefined;
  const next = lines.slice(at + 1, at + 1 + MAX_IDENTIFICATION).map((each) => each.text);
  const section = next.find((each) => SECTION.test(each) || !isFields(each)) ?? '';
  const column = SECTION.exec(section)?.[0];
  if (column === undefined || isFields(text)) return undefined;

  // The UID string runs to the end of the logonid inside it. Blanks that it starts with show only in its column.
  const inside = rest.lastIndexOf(logonid, 24 - logonid.length);
  const length = Math.max(inside, 0) + (/^\S*/.exec(rest.slice(Math.max(inside, 0)))?.[0].length ?? 0);
  const blanks =
    (start + column).includes('\t') || !column.endsWith('  ') ? 0 : Math.max(0, start.length - column.length);
  const uid = ' '.repeat(blanks) + rest.slice(0, length);
  return read(
    'lid',
    `${logonid} UID(${quote(uid)}) NAME(${quote(rest.slice(length).trim().replace(/\s+/g, ' '))})`,
  );
}

/** A section, or a line that goes on with one. */
function isFields(text: string): boolean {
  return SECTION.test(text) || /^(\t| {8})\s*\S/.test(text);
}
