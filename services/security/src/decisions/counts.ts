import { Telemetry, type Tally } from '#platform';
import { Injectable } from '@nestjs/common';

/** `check` is asked by another system; `resource` and `level` guard Pacworks itself. */
const KINDS = ['check', 'resource', 'level'] as const;
const OUTCOMES = ['allowed', 'undecided', 'denied'];

/** Counts access decisions for the metrics. */
@Injectable()
export class DecisionCounts {
  private readonly tallies: ReadonlyMap<string, readonly Tally[]>;

  constructor({ metrics }: Telemetry) {
    const tallies = (kind: string): Tally[] =>
      OUTCOMES.map((outcome) => metrics.tally('pacworks.decisions', 'Access decisions.', { kind, outcome }));
    this.tallies = new Map(KINDS.map((kind) => [kind, tallies(kind)]));
  }

  /** `saf` is 0, 4 or 8. */
  count(kind: (typeof KINDS)[number], saf: number): void {
    const tally = this.tallies.get(kind)?.[saf / 4];
    if (tally) tally.count += 1;
  }
}
