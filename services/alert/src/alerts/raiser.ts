import { factsOf, groupLabels, routeOf, type Facts, type Finding } from '#alerts';
import { alertRaised, type DestinationSettings } from '#contracts';
import { contextOf, currentTraceparent, Telemetry, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';
import { context, SpanStatusCode, trace, type Context, type Span } from '@opentelemetry/api';
import { createHash } from 'node:crypto';
import { raisedOf } from './rows';
import { silencer } from './silences';

interface Raising {
  readonly facts: Facts;
  readonly span: Span;
  readonly traceparent?: string;
}

interface Stored extends Raising {
  readonly number: number;
  readonly raised: Date;
  readonly silence: number | null;
}

const INSERT = `
  INSERT INTO alerts (identity, id, severity, time, user_id, target, text, facts, traceparent, silence)
  SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[], $5::text[], $6::text[], $7::text[],
    $8::json[], $9::text[], $10::bigint[])
  ON CONFLICT (identity) DO NOTHING RETURNING identity, number, raised, silence`;

/** The one way by which an alert is stored, published and queued for its destinations. */
@Injectable()
export class Raiser {
  private news = false;

  constructor(private readonly telemetry: Telemetry) {}

  /** Whether any alert was raised since this was last asked. */
  takeNews(): boolean {
    const { news } = this;
    this.news = false;
    return news;
  }

  /** Each alert gets a span under the one that wrote its record. The SQL of a batch shows under the first. */
  async raise(
    tx: Transaction,
    findings: readonly Finding[],
    names: readonly (string | undefined)[] = [],
  ): Promise<void> {
    const raisings = findings.map((finding, at): Raising => {
      const parent = parentOf(finding);
      const span = this.telemetry.tracer.startSpan(
        `raise alert ${finding.id}`,
        { attributes: { 'pacworks.alert.id': finding.id } },
        parent,
      );
      const facts = factsOf({ ...finding, traceId: span.spanContext().traceId }, names[at]);
      return { facts, span, traceparent: context.with(trace.setSpan(parent, span), currentTraceparent) };
    });
    if (!raisings[0]) return;
    try {
      await context.with(trace.setSpan(context.active(), raisings[0].span), async () => {
        const stored = await this.store(tx, raisings);
        await this.queue(tx, stored);
        for (const { span, number } of stored) span.setAttribute('pacworks.alert.number', number);
        await tx.publishAll(
          alertRaised,
          stored.map((each) => ({ data: raisedOf(each), traceparent: each.traceparent })),
        );
      });
      this.news = true;
    } catch (error) {
      for (const { span } of raisings) span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      for (const { span } of raisings) span.end();
    }
  }

  private async store(tx: Transaction, raisings: readonly Raising[]): Promise<Stored[]> {
    const silenceOf = await silencer(tx);
    const rows = await tx.rows<Pick<Stored, 'number' | 'raised' | 'silence'> & { identity: string }>(INSERT, [
      ...(['identity', 'id', 'severity', 'time', 'user', 'target', 'text'] as const).map((name) =>
        raisings.map(({ facts }) => facts[name]),
      ),
      raisings.map(({ facts }) => JSON.stringify(facts)),
      raisings.map(({ traceparent }) => traceparent),
      raisings.map(({ facts }) => silenceOf(facts)),
    ]);
    const byIdentity = new Map(raisings.toReversed().map((each) => [each.facts.identity, each]));
    return rows.map((row) => ({ ...(byIdentity.get(row.identity) as Raising), ...row }));
  }

  private async queue(tx: Transaction, stored: readonly Stored[]): Promise<void> {
    const destinations = await tx.rows<{ settings: DestinationSettings }>(
      'SELECT settings FROM destinations FOR KEY SHARE',
    );
    for (const { settings } of destinations) {
      const takes = routeOf(settings);
      const taken = stored.filter(({ facts }) => takes(facts));
      if (taken.length === 0) continue;
      const keyOf = ({ facts }: Stored): string | undefined =>
        settings.groupBy &&
        createHash('sha256')
          .update(JSON.stringify(groupLabels(settings, facts)))
          .digest('base64');
      await tx.rows(
        `INSERT INTO deliveries (destination, repeats, settled, alert, state, group_key)
         SELECT $1, $2, now(), * FROM unnest($3::bigint[], $4::text[], $5::text[])`,
        [
          settings.name,
          settings.repeatSeconds !== undefined,
          taken.map(({ number }) => number),
          taken.map(({ silence }) => (silence === null ? 'pending' : 'silenced')),
          taken.map(keyOf),
        ],
      );
    }
  }
}

/** A record of a trace that was not sampled names no span. What follows from it keeps the trace's id, unsampled too. */
function parentOf({ traceId, spanId }: Finding): Context {
  if (traceId === undefined) return context.active();
  return contextOf(`00-${traceId}-${spanId ?? 'f'.repeat(16)}-${spanId === undefined ? '00' : '01'}`);
}
