// What any conversion to RACF reports, and how it is printed.

export interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** Something in the source that RACF has no equivalent for, or only a rough one. */
export interface Finding extends Place {
  readonly code: string;
  readonly message: string;
}

/** Requests that the source and the converted deck answer differently. Its place is that of the source's rule. */
export interface Difference extends Place {
  readonly direction: 'widened' | 'narrowed';
  readonly class: string;
  /** One name that stands for all those that the same rules and the same profile cover. */
  readonly resource: string;
  readonly profile?: string;
  /** The levels, or other requests, whose answer changed. */
  readonly access: readonly string[];
  /** The circumstances, where they matter. */
  readonly when?: string;
  /** Those concerned, in order. They may be all of a site's, and so need not be held as an array. */
  readonly users: Iterable<string>;
  readonly count: number;
  readonly cause: string;
}

export interface ConversionReport {
  /** What was read, written and compared, by a plural such as `logonids`. */
  readonly counts: Readonly<Record<string, number>>;
  readonly findings: readonly Finding[];
  readonly differences: readonly Difference[];
  /** By cause, a sentence that explains it. */
  readonly causes: Readonly<Record<string, string>>;
  /** What the comparison could not cover, a sentence each. */
  readonly notCompared: readonly string[];
}

const USERS_IN_TEXT = 8;
const USERS_IN_JSON = 100;

export function countOf({ differences }: ConversionReport, direction: Difference['direction']): number {
  return differences.filter((each) => each.direction === direction).length;
}

export function placeText({ file, line }: Place): string {
  return [file, line].filter((part) => part !== undefined).join(':');
}

function firstOf(users: Iterable<string>, most: number): string[] {
  const first: string[] = [];
  for (const user of users) if (first.push(user) >= most) break;
  return first;
}

function differenceText(difference: Difference, most: number): string {
  const { direction, resource, profile, access, when, users, count, cause } = difference;
  const more = count > most ? ` and ${count - most} more` : '';
  return [
    `  ${direction.padEnd(8)}  ${difference.class} ${resource}`,
    access.join(','),
    `for ${firstOf(users, most).join(' ')}${more}`,
    when && `when ${when}`,
    `[${[cause, profile ? `profile ${profile}` : 'no profile', placeText(difference)].filter(Boolean).join('; ')}]`,
  ]
    .filter(Boolean)
    .join('  ');
}

/** The report for a person. The verdict is its last line. */
export function reportText(report: ConversionReport, allUsers = false): string {
  const { counts, findings, differences, causes, notCompared } = report;
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [title, lines.join('\n'), ''] : [];
  const used = new Set(differences.map(({ cause }) => cause));
  return [
    ...section(
      'Without an exact equivalent:',
      findings.map((each) => `  ${placeText(each) && `${placeText(each)}: `}${each.message} [${each.code}]`),
    ),
    ...section(
      'Differences in access:',
      differences.map((each) => differenceText(each, allUsers ? Infinity : USERS_IN_TEXT)),
    ),
    ...section(
      'Causes:',
      [...used].map((cause) => `  ${cause}: ${causes[cause] ?? ''}`),
    ),
    ...section(
      'Not compared:',
      notCompared.map((text) => `  ${text}`),
    ),
    `${Object.entries(counts)
      .map(([what, count]) => `${what}: ${count}`)
      .join(', ')}.`,
    counts.requests === 0
      ? 'Nothing was compared.'
      : `${countOf(report, 'widened')} widened, ${countOf(report, 'narrowed')} narrowed.`,
  ].join('\n');
}

/** The report for a program. `count` tells when a list of users is cut short. */
export function reportData(report: ConversionReport, allUsers = false): object {
  const most = allUsers ? Infinity : USERS_IN_JSON;
  return {
    widened: countOf(report, 'widened'),
    narrowed: countOf(report, 'narrowed'),
    ...report,
    differences: report.differences.map((each) => ({ ...each, users: firstOf(each.users, most) })),
  };
}
