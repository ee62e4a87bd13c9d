import { createNoopMeter, type Attributes, type Histogram, type Meter } from '@opentelemetry/api';
import type { Resource } from '@opentelemetry/resources';
import { otlpProtocol } from './otlp';
import { StartError } from './settings';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];
const INTERVAL_MS = 60_000;
const TIMEOUT_MS = 30_000;

/** A count that costs one addition. The SDK reads it only when it exports. */
export interface Tally {
  count: number;
}

/** One service's meter. While nothing is exported the SDK is not loaded, and the instruments do nothing. */
export class Metrics {
  readonly enabled: boolean;

  private constructor(
    readonly meter: Meter,
    private readonly provider?: { shutdown: () => Promise<void> },
  ) {
    this.enabled = provider !== undefined;
  }

  static async start(resource: Resource, environment: NodeJS.ProcessEnv): Promise<Metrics> {
    const protocol = otlpProtocol('METRICS', environment);
    if (!protocol) return new Metrics(createNoopMeter());
    const { OTLPMetricExporter } = await {
      'http/protobuf': () => import('@opentelemetry/exporter-metrics-otlp-proto'),
      'http/json': () => import('@opentelemetry/exporter-metrics-otlp-http'),
      grpc: () => import('@opentelemetry/exporter-metrics-otlp-grpc'),
    }[protocol]();
    const { MeterProvider, PeriodicExportingMetricReader } = await import('@opentelemetry/sdk-metrics');
    const interval = milliseconds(environment, 'OTEL_METRIC_EXPORT_INTERVAL') ?? INTERVAL_MS;
    const reader = new PeriodicExportingMetricReader({
      exporter: new OTLPMetricExporter(),
      exportIntervalMillis: interval,
      exportTimeoutMillis: Math.min(
        interval,
        milliseconds(environment, 'OTEL_METRIC_EXPORT_TIMEOUT') ?? TIMEOUT_MS,
      ),
    });
    const provider = new MeterProvider({ resource, readers: [reader] });
    return new Metrics(provider.getMeter('pacworks'), provider);
  }

  /** A histogram of seconds. */
  durations(name: string, description: string): Histogram {
    return this.meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: SECONDS },
    });
  }

  /** One series of a counter. It is exported from zero, so that its first increase shows in a rate. */
  tally(name: string, description: string, attributes: Attributes = {}): Tally {
    const tally = { count: 0 };
    this.meter
      .createObservableCounter(name, { description })
      .addCallback((result) => result.observe(tally.count, attributes));
    return tally;
  }

  async stop(): Promise<void> {
    await this.provider?.shutdown();
  }
}

function milliseconds(environment: NodeJS.ProcessEnv, name: string): number | undefined {
  const text = environment[name];
  if (!text) return undefined;
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new StartError(`${name} must be milliseconds, not ${text}.`);
  return Number(text);
}
