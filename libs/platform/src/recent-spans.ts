import type { RecentSpan } from '#contracts';
import { SpanStatusCode } from '@opentelemetry/api';
import { hrTimeToMicroseconds } from '@opentelemetry/core';
import type { ReadableSpan, SpanProcessor } from '@opentelemetry/sdk-trace-base';

const KEPT = 2000;

/** The last spans that a service ended, so that traces can be seen with no collector. */
export class RecentSpanRing implements SpanProcessor {
  private readonly ring: ReadableSpan[] = [];
  private next = 0;

  constructor(private readonly service: string) {}

  /** Newest first. */
  find(wanted: (span: ReadableSpan) => boolean, limit: number): RecentSpan[] {
    return [...this.ring.slice(this.next), ...this.ring.slice(0, this.next)]
      .reverse()
      .filter(wanted)
      .slice(0, limit)
      .map((span) => ({
        traceId: span.spanContext().traceId,
        spanId: span.spanContext().spanId,
        parentId: span.parentSpanContext?.spanId,
        service: this.service,
        name: span.name,
        start: Math.round(hrTimeToMicroseconds(span.startTime)),
        duration: Math.round(hrTimeToMicroseconds(span.duration)),
        failed: span.status.code === SpanStatusCode.ERROR,
        attributes: span.attributes,
      }));
  }

  onStart(): void {
    // Only ended spans are kept.
  }

  onEnd(span: ReadableSpan): void {
    this.ring[this.next] = span;
    this.next = (this.next + 1) % KEPT;
  }

  forceFlush(): Promise<void> {
    return Promise.resolve();
  }

  shutdown(): Promise<void> {
    return Promise.resolve();
  }
}
