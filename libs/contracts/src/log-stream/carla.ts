import { Page, PageRequest, SourceText, UUID } from '../common';
import { rpc } from '../contract';
import { Nested, Text, Whole } from '../message';

export const CARLA_FORMATS = ['text', 'csv', 'json'] as const;

export class CarlaRequest {
  @Text({ raw: true, maxLength: 1_000_000 }) program!: string;
  @Text({ optional: true, oneOf: CARLA_FORMATS }) format?: (typeof CARLA_FORMATS)[number];
  @Nested(SourceText, {
    optional: true,
    list: true,
    maxItems: 400,
    description: 'Unloads, each under the name by which an ALLOC asks for it.',
  })
  files?: SourceText[];
}

export class CarlaMessage {
  @Text() id!: string;
  @Whole() severity!: number;
  @Text({ raw: true }) text!: string;
  @Whole({ optional: true }) line?: number;
}

export class CarlaOutput {
  @Text({ optional: true, description: 'Absent for the standard output.' }) dd?: string;
  @Text({ raw: true }) text!: string;
}

export class CarlaPage extends Page {
  @Text() run!: string;
  @Nested(CarlaOutput, { list: true, description: 'It may be empty while the run works.' })
  output!: CarlaOutput[];
  @Nested(CarlaMessage, { list: true, optional: true, description: 'On the last page.' })
  messages?: CarlaMessage[];
  @Whole({ optional: true, description: 'The return code, on the last page.' }) code?: number;
}

export const runCarla = rpc('log-stream', 'run-carla', {
  summary: 'Runs a CARLa program, and gives the first page of its output.',
  http: { method: 'POST', path: '/v1/carla/runs', upload: true },
  timeoutMs: 60_000,
  request: CarlaRequest,
  reply: CarlaPage,
});

export class CarlaPageRequest extends PageRequest {
  @Text(UUID) run!: string;
}

export const readCarla = rpc('log-stream', 'read-carla', {
  summary: "A further page of one's own run. Asking for a page gives up those before it.",
  http: { method: 'GET', path: '/v1/carla/runs/{run}' },
  timeoutMs: 30_000,
  request: CarlaPageRequest,
  reply: CarlaPage,
});
