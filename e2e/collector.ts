import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

interface Attribute {
  key: string;
  value: { stringValue?: string; intValue?: number };
}

export interface Span {
  service?: string;
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId: string;
  statement?: string;
}

export interface Point {
  service?: string;
  name: string;
  unit: string;
  kind: 'gauge' | 'sum' | 'histogram';
  attributes: Record<string, string | number | undefined>;
  /** A histogram's count. */
  value: number;
}

const attribute = (attributes: Attribute[], key: string) =>
  attributes.find((each) => each.key === key)?.value.stringValue;

/** Receives traces and metrics as OTLP over HTTP, in JSON. */
export class Collector {
  readonly spans: Span[] = [];
  /** The latest point of each series. */
  readonly series = new Map<string, Point>();
  /** Every body received. */
  received = '';

  private readonly server = createServer(async (request, response) => {
    const body = await text(request);
    this.received += body;
    const { resourceSpans = [], resourceMetrics = [] } = JSON.parse(body);
    for (const { resource, scopeMetrics } of resourceMetrics) {
      const service = attribute(resource.attributes, 'service.name');
      for (const { name, unit, ...data } of scopeMetrics.flatMap(
        (scope: { metrics: unknown[] }) => scope.metrics,
      )) {
        const kind = data.gauge ? 'gauge' : data.sum ? 'sum' : 'histogram';
        for (const point of data[kind].dataPoints) {
          const attributes = Object.fromEntries(
            point.attributes.map(({ key, value }: Attribute) => [key, value.stringValue ?? value.intValue]),
          );
          const value = Number(point.count ?? point.asDouble ?? point.asInt);
          this.series.set(JSON.stringify([service, name, attributes]), {
            service,
            name,
            unit,
            kind,
            attributes,
            value,
          });
        }
      }
    }
    for (const { resource, scopeSpans } of resourceSpans) {
      for (const span of scopeSpans.flatMap((scope: { spans: unknown[] }) => scope.spans)) {
        this.spans.push({
          ...span,
          service: attribute(resource.attributes, 'service.name'),
          statement: attribute(span.attributes, 'db.query.text'),
        });
      }
    }
    response.setHeader('content-type', 'application/json').end('{}');
  });

  static async start(): Promise<Collector> {
    const collector = new Collector();
    await once(collector.server.listen(0, '127.0.0.1'), 'listening');
    return collector;
  }

  get env(): Record<string, string> {
    const { port } = this.server.address() as AddressInfo;
    return {
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${port}`,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_BSP_SCHEDULE_DELAY: '100',
    };
  }

  async stop(): Promise<void> {
    this.server.closeAllConnections();
    await once(this.server.close(), 'close');
  }
}
