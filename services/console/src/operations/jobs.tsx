import { listGenerations, type GenerationJob } from '#contracts';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { to, useAddress } from '../api/address';
import { useLastPlace, useLibraries } from '../repository/place';
import { OPERATIONS_TABS } from '../shell/navigation';
import { Choice } from '../ui/forms';
import { Badge, Page, Time, type Tone } from '../ui/layout';
import { Paged, Table } from '../ui/table';

const TONES: Record<GenerationJob['state'], Tone> = {
  queued: 'plain',
  running: 'info',
  succeeded: 'good',
  failed: 'bad',
};

export function isRunning({ state }: GenerationJob): boolean {
  return state === 'queued' || state === 'running';
}

export function JobProgress({ job }: { readonly job: GenerationJob }): ReactNode {
  const { state, done, total } = job;
  return (
    <span className="links">
      <Badge tone={TONES[state]}>{state}</Badge>
      {isRunning(job) && <progress aria-label="Progress" value={total > 0 ? done : undefined} max={total} />}
      <span>
        {done.toLocaleString('en')} of {total.toLocaleString('en')}
      </span>
    </span>
  );
}

export function JobsPage(): ReactNode {
  const last = useLastPlace();
  const [{ library = last.library }, setQuery] = useAddress();
  return (
    <Page
      title="Operations"
      tabs={OPERATIONS_TABS}
      actions={
        <Choice
          label="Library"
          options={useLibraries() ?? []}
          value={library}
          onChange={({ target }) => setQuery({ library: target.value })}
        />
      }
    >
      <Paged
        label="jobs"
        rpc={listGenerations}
        request={{ library }}
        every={(page) => (page?.jobs.some(isRunning) ? 500 : 3000)}
      >
        {({ jobs }) => (
          <Table
            label="Generation jobs"
            rows={jobs}
            empty={`Nothing has been generated from ${library} yet.`}
            columns={[
              [
                'Job',
                (job) => <Link href={to.library(job, '/cobol', { job: job.id })}>{job.id.slice(0, 8)}</Link>,
                'mono',
              ],
              ['Started', ({ created }) => <Time at={created} />],
              ['For', ({ user, automatic }) => (automatic ? `${user}, automatically` : user)],
              ['Session', ({ session }) => session ?? 'current'],
              ['Revision', ({ revision }) => revision, 'number'],
              ['Progress', (job) => <JobProgress job={job} />, 'fill'],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}
