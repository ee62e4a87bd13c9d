import {
  listComplianceRuns,
  listFindings,
  listStandards,
  LOCAL_REALM,
  readComplianceReport,
  readComplianceRun,
  runCompliance,
  type ComplianceCounts,
  type ComplianceFinding,
  type ComplianceRun,
} from '#contracts';
import type { ReactNode } from 'react';
import { Link, useLocation, useParams } from 'wouter';
import { useAddress, withQuery } from '../api/address';
import { call, useRead } from '../api/calls';
import { RealmPicker } from '../security/realms';
import { Action, Choice } from '../ui/forms';
import { Badge, Download, Page, Section, Time, type Tone } from '../ui/layout';
import { Loaded, Notice } from '../ui/states';
import { Paged, Table } from '../ui/table';

const TONES: Readonly<Record<string, Tone>> = { NONCOMPLIANT: 'bad', UNDECIDED: 'warn', COMPLIANT: 'good' };
const ORDER = ['NONCOMPLIANT', 'UNDECIDED', 'COMPLIANT', 'N/A'];

function Result({ result }: { readonly result: string }): ReactNode {
  return <Badge tone={TONES[result]}>{result.toLowerCase()}</Badge>;
}

function Counts({ counts }: { readonly counts: ComplianceCounts }): ReactNode {
  return (
    <span className="badges">
      {(['noncompliant', 'undecided', 'compliant'] as const).map(
        (result) =>
          counts[result] > 0 && (
            <Badge key={result} tone={TONES[result.toUpperCase()]}>
              {counts[result]} {result}
            </Badge>
          ),
      )}
    </span>
  );
}

function since({ added, resolved }: { readonly added: number; readonly resolved: number }): string {
  return [added > 0 && `${added} new`, resolved > 0 && `${resolved} resolved`].filter(Boolean).join(', ');
}

function Standards({ realm }: { readonly realm?: string }): ReactNode {
  return (
    <Loaded query={useRead(listStandards, { realm })}>
      {({ standards }) => (
        <Choice
          label="Standard"
          name="standard"
          options={standards.map(({ name, version, rules }) => [name, `${name} ${version}, ${rules} rules`])}
        />
      )}
    </Loaded>
  );
}

export function CompliancePage(): ReactNode {
  const [{ realm }] = useAddress();
  const [, navigate] = useLocation();
  return (
    <Page
      title="Compliance"
      actions={
        <>
          <RealmPicker />
          <Action
            label="Run a standard"
            tone="primary"
            run={async ({ standard }) =>
              navigate(`/compliance/${(await call(runCompliance, { realm, standard })).run}`)
            }
          >
            <Standards realm={realm} />
          </Action>
        </>
      }
    >
      <Paged label="runs" rpc={listComplianceRuns} request={{ realm }}>
        {({ runs }) => (
          <Table
            label="Runs"
            rows={runs}
            empty="This realm has not been tested against a standard yet."
            columns={[
              ['Run', ({ run }) => <Link href={`/compliance/${run}`}>{run}</Link>, 'number'],
              ['Standard', ({ standard, version }) => `${standard} ${version}`],
              ['When', ({ time }) => <Time at={time} />],
              ['By', ({ user }) => user],
              ['Rules', ({ totals }) => <Counts counts={totals} />],
              ['Findings since the run before', since],
            ]}
          />
        )}
      </Paged>
    </Page>
  );
}

export function ComplianceRunPage(): ReactNode {
  const run = Number(useParams<{ run: string }>().run);
  const [{ rule }] = useAddress();
  const query = useRead(readComplianceRun, { run });
  const read = query.data;
  const report = async (): Promise<string> =>
    (await call(readComplianceReport, { run, format: 'html' })).text;
  return (
    <Page
      title={read ? `${read.standard} ${read.version}` : 'Compliance run'}
      above={
        <Link
          href={rule === undefined ? withQuery('/compliance', { realm: read?.realm }) : `/compliance/${run}`}
        >
          {rule === undefined ? 'compliance' : 'all rules'}
        </Link>
      }
      subtitle={
        read && (
          <>
            Run {run} on realm {read.realm}, by {read.user} at <Time at={read.time} />{' '}
            <Counts counts={read.totals} />
          </>
        )
      }
      actions={
        read && <Download name={`compliance-${run}.html`} text={report} children="Download the report" />
      }
    >
      <Loaded query={query}>
        {(whole) => (rule === undefined ? <Rules run={whole} /> : <Findings run={whole} rule={rule} />)}
      </Loaded>
    </Page>
  );
}

function Rules({ run: { run, notes, rules } }: { readonly run: ComplianceRun }): ReactNode {
  return (
    <>
      {notes.map((note) => (
        <Notice key={note} tone="info">
          {note}
        </Notice>
      ))}
      <Table
        label="Rules"
        rows={rules.toSorted((a, b) => ORDER.indexOf(a.result) - ORDER.indexOf(b.result))}
        empty="The standard has no rule."
        columns={[
          [
            'Rule',
            ({ rule }) => <Link href={withQuery(`/compliance/${run}`, { rule })}>{rule}</Link>,
            'mono tight',
          ],
          ['Result', ({ result }) => <Result result={result} />],
          ['Severity', ({ severity }) => severity.toLowerCase()],
          ['Asks', ({ caption, description }) => caption ?? description, 'fill'],
          ['Since the run before', since, 'tight'],
        ]}
      />
    </>
  );
}

function Findings({
  run: { run, realm, rules },
  rule,
}: {
  readonly run: ComplianceRun;
  readonly rule: string;
}): ReactNode {
  const { caption = '', description } = rules.find((each) => each.rule === rule) ?? {};
  const mending = ({ mend, advice }: ComplianceFinding): ReactNode => (
    <>
      {mend.length > 0 && (
        <Link
          className="mono lines"
          title="Open in the command line"
          href={withQuery('/security/commands', {
            realm: realm === LOCAL_REALM ? undefined : realm,
            deck: mend.join('\n'),
          })}
        >
          {mend.join('\n')}
        </Link>
      )}
      {advice && <div>{advice}</div>}
    </>
  );
  return (
    <Section title={`${rule} ${caption}`}>
      {description && <p>{description}</p>}
      <Paged label="findings" rpc={listFindings} request={{ run, rule }}>
        {({ findings }) => (
          <Table
            label="Findings"
            rows={findings}
            empty="The rule selected nothing."
            columns={[
              ['Object', ({ object }) => object, 'mono'],
              [
                'Result',
                ({ result, change }) => (
                  <span className="badges">
                    <Result result={result} /> {change && <Badge tone="info">{change}</Badge>}
                  </span>
                ),
              ],
              ['Expected', ({ expected }) => expected, 'mono'],
              [
                'Evidence',
                ({ evidence, reason }) => (
                  <>
                    <code>
                      {evidence
                        .map(
                          ({ field, value, unknown }) =>
                            `${field}=${value ?? (unknown ? 'unknown' : 'none')}`,
                        )
                        .join(' ')}
                    </code>
                    {reason && <div>{reason}</div>}
                  </>
                ),
              ],
              ['To mend it', mending],
            ]}
          />
        )}
      </Paged>
    </Section>
  );
}
