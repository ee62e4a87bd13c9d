import { readInstant, SMF_TYPE, type CommandRecord, type EventRecord, type LogRecord } from '#log-records';
import { RULES } from './catalogue';
import type { Counted, Counts } from './counts';
import type { Environment } from './environment';
import { severityOf } from './findings';
import type { Built, Finding, Severity } from './model';
import { masksOf } from './patterns';
import { COMMANDS, type Definition, type Hit, type Hits } from './rules/rule';
import { siteRule } from './rules/site';

interface Armed {
  readonly id: string;
  readonly title: string;
  readonly severity: Severity;
  readonly limit?: number;
  readonly exempt: (user: string) => boolean;
  readonly find: (record: LogRecord, text: string) => Hits;
}

/** Applies a built set to records. */
export class Judge {
  private readonly byEvent = new Map<number, Armed[]>();
  private readonly ofSite: Armed[];
  private readonly limits = new Map<string, number>();

  constructor(
    readonly built: Built,
    readonly environment: Environment,
  ) {
    for (const rule of RULES.filter(({ id }) => built.alerts.includes(id))) {
      const names = built.parameters.find(({ id }) => id === rule.id)?.names ?? rule.names?.initial ?? [];
      const given = { names, named: masksOf(names), environment };
      const armed = this.arm(rule, (record) => rule.find(record as EventRecord, given));
      for (const event of rule.events) this.byEvent.set(event, [...(this.byEvent.get(event) ?? []), armed]);
    }
    this.ofSite = built.siteAlerts.map((alert) => {
      const rule = siteRule(alert);
      return this.arm(alert, (record, text) => rule(record, text, environment));
    });
  }

  /** Gives the alerts that single records decide, and adds to `counts` what is counted. `now` is the real time. */
  async judge(texts: readonly string[], counts: Counts, now: number): Promise<Finding[]> {
    const records = texts.map((text) => JSON.parse(text) as LogRecord);
    if (records.some(changesIds)) this.environment.forgetIds();
    const { findings, counted } = await this.environment.settled(() => {
      const found = { findings: [] as Finding[], counted: [] as Counted[] };
      records.forEach((record, at) => {
        // A study realm decides nobody's access.
        const predefined =
          record.type === SMF_TYPE && record.realm === undefined ? this.byEvent.get(record.event) : [];
        for (const rules of [predefined ?? [], this.ofSite])
          for (const rule of rules) {
            const hits = rule.find(record, texts[at] ?? '');
            if (!hits || rule.exempt(record.user)) continue;
            for (const hit of [hits].flat()) {
              const [finding, around] = [findingOf(rule, record, hit), [hit.text].flat()];
              if (!isSound(finding, around)) throw new Error(`Record ${record.number} is damaged`);
              if (rule.limit === undefined) found.findings.push({ ...finding, text: around.join('') });
              else found.counted.push({ finding, around });
            }
          }
      });
      return found;
    });
    for (const each of counted) counts.add(each, this.built.settings, now);
    return findings;
  }

  /** Gives the counting alerts of the intervals that had ended by `through`. */
  close(counts: Counts, through: number, now: number): Finding[] {
    return counts.close(this.limits, this.built.settings, through, now);
  }

  private arm(definition: Definition, find: Armed['find']): Armed {
    const { id, title } = definition;
    const given = this.built.parameters.find((each) => each.id === id);
    const limit = definition.limit === undefined ? undefined : (given?.limit ?? definition.limit);
    if (limit !== undefined) this.limits.set(id, limit);
    return {
      id,
      title,
      limit,
      find,
      severity: severityOf(this.built, definition),
      exempt: masksOf(given?.exempt),
    };
  }
}

/** The log stores no record that would fail this, and such an alert could not be stored. */
function isSound({ record, ...facts }: Omit<Finding, 'text'>, around: readonly string[]): boolean {
  const isText = (value: unknown): boolean => typeof value === 'string' && !value.includes('\0');
  return (
    Number.isSafeInteger(record) &&
    readInstant(facts.time) !== undefined &&
    [facts.system, ...around].every(isText) &&
    Object.values<unknown>(facts).every((value) => value === undefined || isText(value))
  );
}

function changesIds(record: LogRecord): boolean {
  return record.service === 'security' && record.type === SMF_TYPE && COMMANDS.includes(record.event);
}

function findingOf({ id, title, severity }: Armed, record: LogRecord, hit: Hit): Omit<Finding, 'text'> {
  const all = record as Partial<Omit<EventRecord, 'type'> & Omit<CommandRecord, 'type'>>;
  const { user, job, terminal, source, originNode, originUser, ticket, traceId, spanId } = all;
  return {
    id,
    title,
    severity,
    key: hit.key ?? '',
    cause: record.id,
    time: record.time,
    system: record.system,
    user,
    target: hit.target,
    action: all.action ?? all.verb,
    class: hit.class ?? all.class,
    resource: hit.resource ?? all.resource ?? all.profile,
    job,
    terminal,
    source,
    originNode,
    originUser,
    ticket,
    stream: record.type === 'command' ? 'commands' : 'events',
    record: record.number,
    traceId,
    spanId,
  };
}
