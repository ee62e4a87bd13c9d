import { CODE, Counts, factsOf, Judge, type Built, type Finding, type IdRecord } from '#alerts';
import {
  listProfiles,
  readRecords,
  Refusal,
  type AlertTestResult,
  type AlertTrial,
  type LogStream,
} from '#contracts';
import { readLine } from '#log-records';
import { Bus, type Call } from '#platform';
import { Injectable } from '@nestjs/common';
import { setImmediate as breathe } from 'node:timers/promises';
import { Sources } from '../judging/sources';
import { dateOf } from '../requests';
import { streamOf } from './sets';

const DAY_MS = 86_400_000;
const SHOWN = 1000;
const PAGE = 1000;
const LIMIT_SECONDS = 240;

/** It ends a test with code 12. */
class Unreadable extends Error {}

/** Runs a built set over past records, which the caller reads in their own name. */
@Injectable()
export class Trials {
  constructor(
    private readonly bus: Bus,
    private readonly sources: Sources,
  ) {}

  async run(built: Built, trial: AlertTrial, call: Call): Promise<AlertTestResult> {
    if (trial.records && (trial.from ?? trial.until) !== undefined)
      throw new Refusal('invalid-request', 'Give records or a range of time, and not both.');
    const saved = trial.realm === undefined ? undefined : await this.idsOf(trial.realm, call);
    const environment = await this.sources.environment(
      saved && ((ids) => Promise.resolve(ids.flatMap((id) => saved.get(id) ?? []))),
    );
    const [judge, counts] = [new Judge(built, environment), new Counts()];
    const result = { records: 0, count: 0, alerts: [] as AlertTestResult['alerts'] };
    const keep = (findings: readonly Finding[]): void => {
      result.alerts.push(...findings.slice(0, SHOWN - result.alerts.length).map((each) => factsOf(each)));
      result.count += findings.length;
    };
    const deadline = performance.now() + LIMIT_SECONDS * 1000;
    try {
      for await (const texts of trial.records ? given(trial.records) : this.logged(built, trial, call)) {
        if (performance.now() > deadline)
          throw new Unreadable(`It ran for ${LIMIT_SECONDS} seconds. Narrow its range.`);
        keep(
          await judge.judge(texts, counts, 0).catch((error: unknown) => {
            throw error instanceof Refusal
              ? error
              : new Unreadable(
                  `One of records ${result.records + 1} to ${result.records + texts.length} is damaged.`,
                );
          }),
        );
        result.records += texts.length;
      }
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      return {
        ...result,
        code: CODE.failed,
        messages: [`PWA0112E The test of ${built.set} failed. ${error.message}`],
      };
    }
    keep(judge.close(counts, Infinity, 0));
    const summary = `PWA0110I ${result.records} record(s) give ${result.count} alert(s) under ${built.set}. Nothing was stored or sent.`;
    return result.records > 0
      ? { ...result, code: 0, messages: [summary] }
      : { ...result, code: CODE.warning, messages: ['PWA0111W There is no record to test with.', summary] };
  }

  private async *logged(built: Built, trial: AlertTrial, { caller }: Call): AsyncGenerator<string[]> {
    const until = dateOf(trial.until) ?? new Date();
    const range = {
      from: (dateOf(trial.from) ?? new Date(until.getTime() - DAY_MS)).toISOString(),
      until: trial.until,
    };
    for (const stream of new Set<LogStream>(['events', ...built.siteAlerts.map(streamOf)])) {
      let cursor: string | undefined;
      let through: number | undefined;
      do {
        const page = await this.bus.call(
          readRecords,
          { stream, cursor, through, ...range },
          { token: caller.token },
        );
        yield page.records;
        [cursor, through] = [page.next, through ?? page.size];
      } while (cursor !== undefined);
    }
  }

  private async idsOf(realm: string, { caller }: Call): Promise<Map<string, IdRecord>> {
    const ids = new Map<string, IdRecord>();
    let cursor: string | undefined;
    do {
      const page = await this.bus.call(
        listProfiles,
        { realm, classes: ['USER', 'GROUP'], cursor },
        { token: caller.token },
      );
      for (const record of page.profiles as IdRecord[]) ids.set(record.key, record);
      cursor = page.next;
    } while (cursor !== undefined);
    return ids;
  }
}

async function* given(lines: readonly string[]): AsyncGenerator<string[]> {
  for (let from = 0; from < lines.length; from += PAGE) {
    yield lines.slice(from, from + PAGE).filter((text, at) => {
      if (text.trim() === '') return false;
      const read = readLine(text);
      if (!read) throw new Unreadable(`Line ${from + at + 1} is not a record of an unload.`);
      return !('expired' in read);
    });
    await breathe();
  }
}
