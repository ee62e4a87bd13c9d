import {
  getSystemState,
  getTrace,
  listSetAside,
  listTraces,
  operationsOf,
  PRODUCERS,
  Refusal,
  retrySetAside,
  SERVICE_NAMES,
  type RecentSpans,
  type Retried,
  type RetryRequest,
  type ServiceState,
  type SetAsidePage,
  type SetAsideRequest,
  type SystemState,
  type TraceRequest,
  type TracesRequest,
} from '#contracts';
import { Access, Bus, Handles, isOutage, OPERATOR, type Call } from '#platform';
import { Controller } from '@nestjs/common';

const TRACES = 50;

/**
 * Puts together what each service says of itself. Each checks the operator's right; where many are asked
 * it is checked here first, so that a refusal leaves one record.
 */
@Controller()
export class OperationsController {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
  ) {}

  @Handles(getSystemState)
  async state(_: object, { caller }: Call): Promise<SystemState> {
    await this.access.require(caller, OPERATOR.look);
    const states = await Promise.all(
      PRODUCERS.map((service) =>
        this.bus.call(operationsOf(service).state, {}, caller).catch((error: unknown): ServiceState => {
          if (!isOutage(error)) throw error;
          return { service, answers: false, outbox: [], consumers: [], setAside: 0 };
        }),
      ),
    );
    const endOf = (producer: string, channel: string): number | undefined =>
      states.find(({ service }) => service === producer)?.outbox.find((each) => each.channel === channel)
        ?.numbered;
    const services = states.map((state) => ({
      ...state,
      consumers: state.consumers.map((consumer) => {
        const end = endOf(consumer.producer, consumer.channel);
        return { ...consumer, lag: end === undefined ? undefined : Math.max(0, end - consumer.position) };
      }),
    }));
    return { services };
  }

  @Handles(listSetAside)
  setAside({ service, ...page }: SetAsideRequest, { caller }: Call): Promise<SetAsidePage> {
    return this.bus.call(operationsOf(service).setAside, page, caller);
  }

  @Handles(retrySetAside)
  retry({ service, ...name }: RetryRequest, { caller }: Call): Promise<Retried> {
    return this.bus.call(operationsOf(service).retry, name, caller);
  }

  @Handles(listTraces)
  async traces({ reads, limit = TRACES }: TracesRequest, { caller }: Call): Promise<RecentSpans> {
    await this.access.require(caller, OPERATOR.trace);
    const replies = await this.bus.gather(operationsOf('gateway').spans, { reads, limit }, caller);
    const spans = replies.flatMap((reply) => reply.spans).sort((a, b) => b.start - a.start);
    return { spans: spans.slice(0, limit) };
  }

  @Handles(getTrace)
  async trace({ trace }: TraceRequest, { caller }: Call): Promise<RecentSpans> {
    await this.access.require(caller, OPERATOR.trace);
    const replies = await Promise.all(
      SERVICE_NAMES.map((service) => this.bus.gather(operationsOf(service).spans, { trace }, caller)),
    );
    const spans = replies.flat().flatMap((reply) => reply.spans);
    if (spans.length === 0)
      throw new Refusal('not-found', 'No service holds a span of that trace. Only recent ones are kept.');
    return { spans: spans.sort((a, b) => a.start - b.start) };
  }
}
