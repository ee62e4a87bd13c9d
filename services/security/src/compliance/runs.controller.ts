import { readStandard, REPORTS, SHIPPED, type Run, type Standard, type Vocabulary } from '#compliance';
import {
  complianceRunEnded,
  deleteComplianceRun,
  listComplianceRuns,
  listFindings,
  listStandards,
  LOCAL_REALM,
  readComplianceReport,
  readComplianceRun,
  Refusal,
  runCompliance,
  type ComplianceReport,
  type ComplianceReportRequest,
  type ComplianceRequest,
  type ComplianceRun,
  type ComplianceRunName,
  type ComplianceRunPage,
  type ComplianceRunsRequest,
  type FindingPage,
  type FindingsRequest,
  type StandardList,
  type StandardsRequest,
} from '#contracts';
import { cleanText } from '#model';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { createHash } from 'node:crypto';
import { Guard } from '../decisions/guard';
import { RIGHTS, type OwnRight } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { keeping, reading, recordOf } from './common';
import { findingsOf, makeRun, runsWhere, type Selection } from './runs';
import { isImported, targetOf } from './targets';

const PAGE = 100;
const MAX_REPORTED = 100_000;
const MAX_RUNNING = 2;

const reviewing = (realm: string): OwnRight => RIGHTS.realm(realm, 'READ');

@Controller()
export class ComplianceController {
  private running = 0;

  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
  ) {}

  @Handles(listStandards)
  async standards(request: StandardsRequest, call: Call): Promise<StandardList> {
    const { vocabulary } = targetOf(await this.reviewed(call, request.realm, 'list-standards'));
    const { esm } = vocabulary;
    const standards = Object.values(SHIPPED[esm] ?? {}).map((source) => {
      const { name, version, description, rules, members } = readStandard(source, vocabulary);
      return { name, version, description, esm, rules: rules.length, members: [...members], source };
    });
    return { standards };
  }

  @Handles(runCompliance)
  async run(request: ComplianceRequest, call: Call): Promise<ComplianceRun> {
    const realm = await this.reviewed(call, request.realm, 'run-compliance');
    const { user } = call.caller;
    const trusted = request.trustOptions === true && isImported(realm);
    const target = targetOf(realm, trusted);
    const standard = standardOf(request, target.vocabulary);
    const digest = request.file && createHash('sha256').update(request.file.text).digest('hex');
    const notes = [
      trusted && `The realm was imported. ${user} vouches that it has been given the site's system options.`,
      digest && `The standard is the site's own. The SHA-256 of its text is ${digest}.`,
    ].filter((note) => typeof note === 'string');

    // A run holds a connection for as long as it lasts, and decisions need the others.
    if (this.running >= MAX_RUNNING)
      throw new Refusal('rate-limited', `${MAX_RUNNING} compliance runs are under way. Try again soon.`);
    this.running += 1;
    try {
      return await this.store.write(call, async (tx) => {
        const made = await makeRun(tx, { realm, target, standard, user, notes });
        const { run, result, totals } = made;
        const description = `Tested realm ${realm.name} against ${standard.name}: ${result}`;
        await tx.audit(
          recordOf(call, 'run-compliance', realm.name, description, { run, totals, trusted, digest }),
        );
        await tx.publish(complianceRunEnded, { run, realm: realm.name, standard: standard.name });
        return made;
      });
    } finally {
      this.running -= 1;
    }
  }

  @Handles(listComplianceRuns)
  async list(request: ComplianceRunsRequest, call: Call): Promise<ComplianceRunPage> {
    const { standard, cursor, limit = PAGE } = request;
    const { id } = await this.reviewed(call, request.realm, 'list-compliance-runs');
    const found = await runsWhere(
      this.store,
      'runs.realm = $1 AND ($2::text IS NULL OR standard = $2) AND ($3::bigint IS NULL OR run < $3)',
      [id, standard?.toUpperCase(), cursor],
      limit + 1,
    );
    const runs = found.slice(0, limit).map((run) => ({ ...run, rules: undefined }));
    return { runs, next: found.length > limit ? String(runs.at(-1)?.run) : undefined };
  }

  @Handles(readComplianceRun)
  read({ run }: ComplianceRunName, call: Call): Promise<ComplianceRun> {
    return this.found(call, run, reviewing, 'read-compliance-run');
  }

  @Handles(deleteComplianceRun)
  async delete({ run }: ComplianceRunName, call: Call): Promise<ComplianceRunName> {
    const { realm, standard, totals } = await this.found(call, run, keeping, 'delete-compliance-run');
    return this.store.write(call, async (tx) => {
      await tx.rows('DELETE FROM compliance_runs WHERE run = $1', [run]);
      const description = `Deleted run ${run} of ${standard} on realm ${realm}`;
      await tx.audit(recordOf(call, 'delete-compliance-run', realm, description, { run, totals }));
      return { run };
    });
  }

  @Handles(listFindings)
  async findings(request: FindingsRequest, call: Call): Promise<FindingPage> {
    const { rule, result, changed, cursor, limit = PAGE } = request;
    const { run, rules } = narrowed(await this.found(call, request.run, reviewing, 'list-findings'), rule);
    const found = await findingsOf(this.store, run, {
      rules: rules.map((each) => each.rule),
      results: result && [result],
      changed: changed ? 'and' : undefined,
      after: cursor,
      limit: limit + 1,
    });
    const page = found.slice(0, limit);
    const next = found.length > limit ? String(page.at(-1)?.position) : undefined;
    return { findings: page.map(({ finding }) => finding), next };
  }

  @Handles(readComplianceReport)
  async report(request: ComplianceReportRequest, call: Call): Promise<ComplianceReport> {
    const { format = 'text', rule, show } = request;
    const run = narrowed(await this.found(call, request.run, reviewing, 'read-compliance-report'), rule);
    const [selection, which] = shownBy(show);
    const rules = run.rules.map((each) => each.rule);
    const found = await findingsOf(this.store, run.run, { ...selection, rules, limit: MAX_REPORTED + 1 });
    if (found.length > MAX_REPORTED)
      throw new Refusal(
        'too-large',
        `A report lists at most ${MAX_REPORTED} findings. Ask for one rule or one result of run ${run.run}.`,
      );
    const showing = rule === undefined ? which : `${which}, of ${rule.toUpperCase()} alone`;
    return { text: REPORTS[format]({ run, showing, findings: found.map(({ finding }) => finding) }) };
  }

  private async reviewed(call: Call, given: string | undefined, action: string): Promise<Realm> {
    await this.guard.require(call, reviewing(realmName(given)), action);
    return this.realms.read(realmName(given));
  }

  private async found(
    call: Call,
    number: number,
    right: (realm: string) => OwnRight,
    action: string,
  ): Promise<Run> {
    const [run] = await runsWhere(this.store, 'run = $1', [number]);
    await this.guard.require(call, right(run?.realm ?? LOCAL_REALM), action);
    if (!run) throw new Refusal('not-found', `There is no run ${number}.`);
    return run;
  }
}

function standardOf({ standard: name, file }: ComplianceRequest, vocabulary: Vocabulary): Standard {
  const shipped = new Map(Object.entries(SHIPPED[vocabulary.esm] ?? {}));
  if ((name === undefined) === (file === undefined))
    throw new Refusal('invalid-request', 'Give either the name of a standard or a file.');
  if (file) {
    const own = reading(file.name, () => readStandard(cleanText(file.text), vocabulary));
    if (!shipped.has(own.name)) return own;
    throw new Refusal(
      'conflict',
      `${own.name} is a shipped standard. Give the one in ${file.name} another name.`,
    );
  }
  const source = shipped.get(name?.toUpperCase() ?? '');
  if (source !== undefined) return readStandard(source, vocabulary);
  const all = [...shipped.keys()].join(', ');
  throw new Refusal(
    'not-found',
    `There is no standard ${name ?? ''} for ${vocabulary.esm}. There are: ${all}.`,
  );
}

/** A run with only that rule, or the rules of that control. */
function narrowed(run: Run, given: string | undefined): Run {
  if (given === undefined) return run;
  const rules = run.rules.filter(({ rule, control }) =>
    [rule, control].some((name) => name === given || name === given.toUpperCase()),
  );
  if (rules.length === 0) throw new Refusal('not-found', `Run ${run.run} has no rule or control ${given}.`);
  return { ...run, rules };
}

function shownBy(show: ComplianceReportRequest['show']): [Omit<Selection, 'limit'>, string] {
  if (show === 'ALL') return [{}, 'all findings'];
  if (show === 'CHANGED') return [{ changed: 'and' }, 'the findings that changed'];
  if (show) return [{ results: [show] }, `the ${show} findings`];
  return [
    { results: ['NONCOMPLIANT', 'UNDECIDED'], changed: 'or' },
    'the findings that are non-compliant or undecided, or that changed',
  ];
}
