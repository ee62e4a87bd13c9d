import { Refusal } from '#contracts';
import {
  context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  SpanStatusCode,
  trace,
  type Context,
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
import { RecentSpanRing } from './recent-spans';
import { StartError } from './settings';

const propagator = new W3CTraceContextPropagator();
let contextManaged = false;

/** One service's tracer. Each has a provider of its own, so that services sharing a process keep their names. */
export class Telemetry {
  readonly tracer: Tracer;

  private constructor(
    private readonly provider: BasicTracerProvider,
    readonly recent: RecentSpanRing,
  ) {
    this.tracer = provider.getTracer('pacworks');
  }

  static async start(service: string): Promise<Telemetry> {
    contextManaged ||= context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    const exporter = await exporterFor(process.env);
    const resource = defaultResource()
      .merge(resourceFromAttributes({ 'service.namespace': 'pacworks', 'service.name': service }))
      .merge(detectResources({ detectors: [envDetector] }));
    const recent = new RecentSpanRing(service);
    return new Telemetry(
      new BasicTracerProvider({
        resource,
        spanProcessors: exporter ? [recent, new BatchSpanProcessor(exporter)] : [recent],
      }),
      recent,
    );
  }

  /** Runs work in a new span, under `parent` or else the active span. */
  async span<T>(
    name: string,
    options: SpanOptions,
    work: (span: Span) => Promise<T>,
    parent: Context = context.active(),
  ): Promise<T> {
    return this.tracer.startActiveSpan(name, options, parent, async (span) => {
      try {
        return await work(span);
      } catch (error) {
        const code = error instanceof Refusal ? error.code : 'internal';
        span.setAttribute('error.type', code);
        if (code === 'internal' || code === 'unavailable') span.setStatus({ code: SpanStatusCode.ERROR });
        throw error;
      } finally {
        span.end();
      }
    });
  }

  async stop(): Promise<void> {
    await this.provider.shutdown();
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

/** Nothing is exported until the standard variables ask for it. The exporters read the rest of them. */
async function exporterFor(environment: NodeJS.ProcessEnv): Promise<SpanExporter | undefined> {
  const endpoint = environment.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? environment.OTEL_EXPORTER_OTLP_ENDPOINT;
  const chosen = environment.OTEL_TRACES_EXPORTER ?? (endpoint ? 'otlp' : 'none');
  if (chosen === 'none' || environment.OTEL_SDK_DISABLED === 'true') return undefined;
  if (chosen !== 'otlp') throw new StartError(`OTEL_TRACES_EXPORTER must be otlp or none, not ${chosen}.`);
  const protocol =
    environment.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ??
    environment.OTEL_EXPORTER_OTLP_PROTOCOL ??
    'http/protobuf';
  switch (protocol) {
    case 'http/protobuf':
      return new (await import('@opentelemetry/exporter-trace-otlp-proto')).OTLPTraceExporter();
    case 'http/json':
      return new (await import('@opentelemetry/exporter-trace-otlp-http')).OTLPTraceExporter();
    case 'grpc':
      return new (await import('@opentelemetry/exporter-trace-otlp-grpc')).OTLPTraceExporter();
    default:
      throw new StartError(`The OTLP protocol must be http/protobuf, http/json or grpc, not ${protocol}.`);
  }
}
