import { all, one, type Fields } from './forms';

export interface Quorum {
  /** Absent when no group applies, and anyone who may update changes counts. */
  readonly group?: string;
  readonly libraries: string[];
  readonly needed: number;
  readonly approvers: string[];
  readonly met: boolean;
}

function reaches(row: Fields, library: string): boolean {
  return all(row, 'libraries').length === 0 || all(row, 'libraries').includes(library);
}

/** What a promotion that reaches those libraries needs. Without libraries, every group is shown. */
export function quorums(
  groups: readonly Fields[],
  approvers: readonly string[],
  libraries?: readonly string[],
): Quorum[] {
  const applying = groups.filter((group) => libraries?.some((each) => reaches(group, each)) ?? true);
  if (applying.length === 0)
    return [{ libraries: [], needed: 1, approvers: [...approvers], met: approvers.length > 0 }];
  return applying.map((group) => {
    const counted = approvers.filter((user) => all(group, 'members').includes(user));
    const needed = Number(one(group, 'quorum'));
    return {
      group: one(group, 'group'),
      libraries: [...all(group, 'libraries')],
      needed,
      approvers: counted,
      met: counted.length >= needed,
    };
  });
}

/** A window holds from its start up to, but not at, its end. */
export function freezeInForce(
  windows: readonly Fields[],
  now: Date,
  product: string | undefined,
  library: string,
): Fields | undefined {
  const time = now.toISOString();
  return windows.find(
    (window) =>
      one(window, 'from') <= time &&
      time < one(window, 'to') &&
      ['', product].includes(one(window, 'product')) &&
      reaches(window, library),
  );
}
