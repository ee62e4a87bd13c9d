import { Refusal } from '#contracts';
import {
  context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Context,
  type Histogram,
  type Span,
  type SpanOptions,
  type Tracer,
} from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import {
  defaultResource,
  detectResources,
  envDetector,
  resourceFromAttributes,
} from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor, type SpanExporter } from '@opentelemetry/sdk-trace-base';
import { randomBytes, randomUUID } from 'node:crypto';
import { Metrics } from './metrics';
import { otlpProtocol } from './otlp';
import { RecentSpanRing } from './recent-spans';

const propagator = new W3CTraceContextPropagator();
let contextManaged = false;

/** One service's tracer and meter. Each has a provider of its own, so that services sharing a process keep their names. */
export class Telemetry {
  readonly tracer: Tracer;
  private readonly served?: Histogram;

  private constructor(
    private readonly provider: BasicTracerProvider,
    readonly recent: RecentSpanRing,
    readonly metrics: Metrics,
  ) {
    this.tracer = provider.getTracer('pacworks');
    if (metrics.enabled)
      this.served = metrics.durations('pacworks.request.duration', 'Requests served on the bus.');
  }

  static async start(service: string): Promise<Telemetry> {
    contextManaged ||= context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    const exporter = await exporterFor(process.env);
    const resource = defaultResource()
      .merge(
        resourceFromAttributes({
          'service.namespace': 'pacworks',
          'service.name': service,
          'service.instance.id': randomUUID(),
        }),
      )
      .merge(detectResources({ detectors: [envDetector] }));
    const recent = new RecentSpanRing(service);
    return new Telemetry(
      new BasicTracerProvider({
        resource,
        spanProcessors: exporter ? [recent, new BatchSpanProcessor(exporter)] : [recent],
      }),
      recent,
      await Metrics.start(resource, process.env),
    );
  }

  /** Runs work in a new span, under `parent` or else the active span. One that serves a request on the bus is also measured. */
  async span<T>(
    name: string,
    options: SpanOptions,
    work: (span: Span) => Promise<T>,
    parent: Context = context.active(),
  ): Promise<T> {
    return this.tracer.startActiveSpan(name, options, parent, async (span) => {
      const subject = options.kind === SpanKind.SERVER && options.attributes?.['messaging.destination.name'];
      const began = this.served && subject ? performance.now() : 0;
      let code: string | undefined;
      try {
        return await work(span);
      } catch (error) {
        code = error instanceof Refusal ? error.code : 'internal';
        span.setAttribute('error.type', code);
        if (code === 'internal' || code === 'unavailable') span.setStatus({ code: SpanStatusCode.ERROR });
        throw error;
      } finally {
        span.end();
        if (subject) this.served?.record((performance.now() - began) / 1000, { subject, code: code ?? 'ok' });
      }
    });
  }

  async stop(): Promise<void> {
    await Promise.all([this.provider.shutdown(), this.metrics.stop()]);
  }
}

export function currentTraceparent(): string | undefined {
  const carrier: { traceparent?: string } = {};
  propagator.inject(context.active(), carrier, defaultTextMapSetter);
  return carrier.traceparent;
}

export function contextOf(traceparent: string | undefined): Context {
  return propagator.extract(ROOT_CONTEXT, { traceparent }, defaultTextMapGetter);
}

export function traceIdOf(traceparent: string | undefined): string | undefined {
  return trace.getSpanContext(contextOf(traceparent))?.traceId;
}

/** Runs work that leaves no span, here or in the services that it asks: polling would drown the traces of real work. */
export function untraced<T>(work: () => T): T {
  const ids = { traceId: randomBytes(16).toString('hex'), spanId: randomBytes(8).toString('hex') };
  return context.with(trace.setSpanContext(ROOT_CONTEXT, { ...ids, traceFlags: 0 }), work);
}

async function exporterFor(environment: NodeJS.ProcessEnv): Promise<SpanExporter | undefined> {
  switch (otlpProtocol('TRACES', environment)) {
    case 'http/protobuf':
      return new (await import('@opentelemetry/exporter-trace-otlp-proto')).OTLPTraceExporter();
    case 'http/json':
      return new (await import('@opentelemetry/exporter-trace-otlp-http')).OTLPTraceExporter();
    case 'grpc':
      return new (await import('@opentelemetry/exporter-trace-otlp-grpc')).OTLPTraceExporter();
    default:
      return undefined;
  }
}
