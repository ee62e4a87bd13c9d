import { getGeneration, listKept, startGeneration, type KeptArtefact } from '#contracts';
import { useEffect, type ReactNode } from 'react';
import { Link } from 'wouter';
import { oneOf, to, useAddress } from '../api/address';
import { readAgain, useRead, useWrite } from '../api/calls';
import { isRunning, JobProgress } from '../operations/jobs';
import { EntityLink, typeName } from '../repository/names';
import { PlacePicker, usePlace } from '../repository/place';
import { Check, Choice } from '../ui/forms';
import { Badge, Page, type Tone } from '../ui/layout';
import { DiagnosticList, Loaded, Problem } from '../ui/states';
import { Paged, Table } from '../ui/table';

export const STYLES = ['classic', 'structured'] as const;

const STATES: Record<KeptArtefact['state'], readonly [Tone, string]> = {
  current: ['good', 'current'],
  changed: ['warn', 'out of date'],
  new: ['info', 'never generated'],
  failing: ['bad', 'failing'],
  removed: ['plain', 'removed'],
};

export function ArtefactsPage(): ReactNode {
  const place = usePlace();
  const [query, setQuery] = useAddress();
  const style = oneOf(query.style, STYLES) ?? 'classic';
  const outdated = query.outdated !== undefined;
  const starting = useWrite(startGeneration);
  const generate = (only: boolean): void =>
    starting.mutate({ ...place, style, outdated: only }, { onSuccess: ({ id }) => setQuery({ job: id }) });
  return (
    <Page
      title="Generated COBOL"
      actions={<PlacePicker place={place} hrefOf={(other) => to.library(other, '/cobol', { style })} />}
    >
      <div className="row">
        <Choice
          label="Style"
          options={STYLES}
          value={style}
          onChange={({ target }) => setQuery({ style: target.value })}
        />
        <button className="primary" disabled={starting.isPending} onClick={() => generate(false)}>
          Generate everything
        </button>
        <button disabled={starting.isPending} onClick={() => generate(true)}>
          Generate what is out of date
        </button>
        <Check
          label="Show only what is out of date"
          checked={outdated}
          onChange={() => setQuery({ outdated: outdated ? undefined : 'yes' })}
        />
      </div>
      {starting.error && <Problem error={starting.error} />}
      {query.job !== undefined && <Job id={query.job} />}
      <Paged
        label="artefacts"
        rpc={listKept}
        request={{ ...place, style, outdated }}
        every={(page) => page !== undefined && page.checked < page.revision && 1000}
      >
        {({ artefacts }) => (
          <Table
            label="Artefacts"
            rows={artefacts}
            empty={
              outdated
                ? 'Nothing is out of date.'
                : `Nothing has been generated from ${place.library} in this style yet.`
            }
            columns={[
              [
                'File',
                ({ type, code, path = code }) => (
                  <Link
                    className="mono"
                    href={to.entity(place, `${type}:${code.replace(/\.\w+$/, '')}`, 'cobol', { style })}
                  >
                    {path}
                  </Link>
                ),
              ],
              ['From', ({ type }) => typeName(type)],
              ['State', ({ state }) => <Badge tone={STATES[state][0]}>{STATES[state][1]}</Badge>],
              [
                'Because of',
                ({ causes }) => (
                  <span className="links">
                    {causes.slice(0, 5).map((id) => (
                      <EntityLink key={id} place={place} id={id} tab="history" />
                    ))}
                    {causes.length > 5 && '…'}
                  </span>
                ),
              ],
              ['Revision', ({ revision }) => revision, 'number'],
              ['SHA-256', ({ sha256 }) => <span title={sha256}>{sha256?.slice(0, 12)}</span>, 'mono'],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}

function Job({ id }: { readonly id: string }): ReactNode {
  const query = useRead(getGeneration, { id }, { every: (job) => (!job || isRunning(job)) && 400 });
  const ended = query.data !== undefined && !isRunning(query.data);
  useEffect(() => {
    if (ended) void readAgain();
  }, [ended]);
  return (
    <Loaded query={query}>
      {(job) => (
        <div className="card" role="status" aria-label="Generation">
          <JobProgress job={job} />
          <DiagnosticList list={job.diagnostics} />
        </div>
      )}
    </Loaded>
  );
}
