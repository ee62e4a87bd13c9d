import { Store, Telemetry, type Tally } from '#platform';
import { Injectable } from '@nestjs/common';
import type { Histogram } from '@opentelemetry/api';

/** A job that a user can see has ended. */
export interface Ended {
  readonly state: 'succeeded' | 'failed';
  readonly artefacts: number;
  readonly created: Date;
}

@Injectable()
export class GenerationMetrics {
  private readonly jobs: Readonly<Record<Ended['state'], Tally>>;
  private readonly artefacts: Tally;
  private readonly durations: Histogram;

  constructor({ metrics }: Telemetry, store: Store) {
    const jobs = (state: string): Tally =>
      metrics.tally('pacworks.generation.jobs', 'Jobs that ended.', { state });
    this.jobs = { succeeded: jobs('succeeded'), failed: jobs('failed') };
    this.artefacts = metrics.tally('pacworks.generation.artefacts', 'Programs and copybooks generated.');
    this.durations = metrics.durations('pacworks.generation.duration', "From a job's request to its end.");
    metrics.meter
      .createObservableGauge('pacworks.generation.unfinished', {
        description: 'Jobs queued or running.',
        unit: '{job}',
      })
      .addCallback(async (result) => {
        const { count } = await store.one<{ count: number }>('SELECT count(DISTINCT job) FROM parts');
        result.observe(count);
      });
  }

  record({ state, artefacts, created }: Ended): void {
    this.jobs[state].count += 1;
    this.artefacts.count += artefacts;
    this.durations.record(Math.max(0, Date.now() - created.getTime()) / 1000, { state });
  }
}
