import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

interface Attribute {
  key: string;
  value: { stringValue?: string };
}

export interface Span {
  service?: string;
  name: string;
  traceId: string;
  spanId: string;
  parentSpanId: string;
  statement?: string;
}

const attribute = (attributes: Attribute[], key: string) =>
  attributes.find((each) => each.key === key)?.value.stringValue;

/** Receives traces as OTLP over HTTP, in JSON. */
export class Collector {
  readonly spans: Span[] = [];
  /** Every body received. */
  received = '';

  private readonly server = createServer(async (request, response) => {
    const body = await text(request);
    this.received += body;
    for (const { resource, scopeSpans } of JSON.parse(body).resourceSpans) {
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
