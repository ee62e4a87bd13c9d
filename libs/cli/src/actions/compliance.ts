import type { Client } from '#client';
import {
  deleteComplianceRun,
  deleteSiteMember,
  listComplianceRuns,
  listFindings,
  listSiteMembers,
  listStandards,
  LOCAL_REALM,
  readComplianceReport,
  readComplianceRun,
  runCompliance,
  setSiteMember,
  type ComplianceReportRequest,
  type ComplianceRunSummary,
} from '#contracts';
import type { Encoding } from '#model';
import { columns } from '../columns';
import { connect } from '../connect';
import { readTextFile, writeWhole } from '../files';
import { EXIT, Failure, note, print, wrongUsage } from '../outcome';
import { write } from '../streaming';

interface InRealm {
  readonly realm?: string;
  readonly json?: boolean;
  readonly encoding?: Encoding;
}

interface Reporting extends Pick<ComplianceReportRequest, 'format' | 'rule'> {
  readonly json?: boolean;
  readonly out?: string;
  readonly show?: string;
}

export async function standards(name: string | undefined, { realm, json }: InRealm): Promise<void> {
  const { standards: all } = await connect().call(listStandards, { realm });
  if (name === undefined) {
    const rows = all.map((each) => [each.name, each.version, each.rules, each.members.join(' ')]);
    return print(json, all, columns(['STANDARD', 'VERSION', 'RULES', 'SITE MEMBERS'], rows));
  }
  const standard = all.find((each) => each.name === name.toUpperCase());
  if (!standard) throw new Failure('not-found', `There is no standard ${name}.`);
  print(json, standard, standard.source.trimEnd());
}

export async function run(
  standard: string | undefined,
  given: InRealm & Reporting & { readonly file?: string; readonly trustOptions?: boolean },
): Promise<void> {
  const { realm, file: name, encoding, trustOptions } = given;
  if ((standard === undefined) === (name === undefined))
    throw wrongUsage('Name a standard, such as STIG or PCI-DSS, or give --file.');
  const file = name === undefined ? undefined : { name, text: readTextFile(name, encoding) };
  const client = connect();
  const made = await client.call(runCompliance, { realm, standard, file, trustOptions });
  await deliver(client, made, given).catch((error: unknown) => {
    note(`The run is kept as number ${made.run}.`);
    throw error;
  });
  if (made.result === 'NONCOMPLIANT') process.exitCode = EXIT.refused;
}

export async function report(number: number, given: Reporting): Promise<void> {
  const client = connect();
  await deliver(client, await client.call(readComplianceRun, { run: number }), given);
}

async function deliver(client: Client, made: ComplianceRunSummary, given: Reporting): Promise<void> {
  const { json, out, rule } = given;
  const byEnding = /\.html?$/i.test(out ?? '') ? 'html' : /\.json$/i.test(out ?? '') ? 'json' : 'text';
  const format = json && out === undefined ? 'json' : (given.format ?? byEnding);
  const show = given.show?.toUpperCase() as ComplianceReportRequest['show'];
  const { text } = await client.call(readComplianceReport, { run: made.run, format, rule, show });
  if (out === undefined) return write(text);
  writeWhole(out, text);
  print(json, made, `${runTable([made])}\nThe report is in ${out}.`);
}

function runTable(all: readonly ComplianceRunSummary[]): string {
  return columns(
    ['RUN', 'TIME', 'USER', 'STANDARD', 'NONCOMPLIANT', 'UNDECIDED', 'COMPLIANT', 'NEW', 'RESOLVED'],
    all.map(({ run: number, time, user, standard, totals, previous, added, resolved }) => [
      ...[number, time.slice(0, 19).replace('T', ' '), user, standard],
      ...[totals.noncompliant, totals.undecided, totals.compliant],
      ...(previous === undefined ? [] : [added, resolved]),
    ]),
  );
}

export async function runs(standard: string | undefined, { realm, json }: InRealm): Promise<void> {
  const all: ComplianceRunSummary[] = [];
  for await (const page of connect().pages(listComplianceRuns, { realm, standard })) all.push(...page.runs);
  print(json, all, all.length > 0 ? runTable(all) : 'There are no runs.');
}

export async function mend(number: number, { rule, json }: Reporting): Promise<void> {
  const commands = new Set<string>();
  let left = 0;
  const request = { run: number, rule, result: 'NONCOMPLIANT', limit: 1000 } as const;
  for await (const { findings } of connect().pages(listFindings, request)) {
    left += findings.filter((each) => each.mend.length === 0).length;
    // ACF subcommands mean nothing without the SET before them, so those of a finding stay together.
    for (const command of findings.flatMap(({ mend: all }) =>
      all[0]?.startsWith('SET ') ? all.join('\n') : all,
    )) {
      // A refresh must follow the last change that needs it.
      if (/^SETROPTS .* REFRESH$/.test(command)) commands.delete(command);
      commands.add(command);
    }
  }
  const heading = `/* From compliance run ${number}. Read it, and try it with --dry-run. */`;
  print(json, { commands: [...commands], left }, [heading, ...commands].join('\n'));
  if (left > 0) note(`${left} non-compliant finding(s) have no command. The report says what to do.`);
}

export async function dropRun(number: number, { json }: InRealm): Promise<void> {
  print(json, await connect().call(deleteComplianceRun, { run: number }), `Deleted run ${number}.`);
}

export async function members({ realm = LOCAL_REALM, json }: InRealm): Promise<void> {
  const { members: all } = await connect().call(listSiteMembers, { realm });
  const rows = all.map(({ member, entries, user, time }) => [
    member,
    entries,
    user,
    time.slice(0, 19).replace('T', ' '),
  ]);
  print(
    json,
    all,
    all.length > 0 ? columns(['MEMBER', 'ENTRIES', 'USER', 'TIME'], rows) : 'There are no site members.',
  );
}

export async function showMember(name: string, { realm = LOCAL_REALM, json }: InRealm): Promise<void> {
  const { members: all } = await connect().call(listSiteMembers, { realm });
  const found = all.find(({ member }) => member === name.toUpperCase());
  if (!found) throw new Failure('not-found', `Realm ${realm} has no site member ${name}.`);
  print(json, found, found.text.trimEnd());
}

export async function setMember(member: string, file: string, given: InRealm): Promise<void> {
  const { realm = LOCAL_REALM, json, encoding } = given;
  const set = await connect().call(setSiteMember, { realm, member, text: readTextFile(file, encoding) });
  for (const warning of set.warnings) note(warning);
  print(
    json,
    set,
    `${set.member} of realm ${set.realm} now has ${set.entries} ${set.entries === 1 ? 'entry' : 'entries'}.`,
  );
}

export async function dropMember(member: string, { realm = LOCAL_REALM, json }: InRealm): Promise<void> {
  const gone = await connect().call(deleteSiteMember, { realm, member });
  print(json, gone, `Deleted ${gone.member} of realm ${gone.realm}.`);
}
