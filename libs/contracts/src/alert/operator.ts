import { ConsoleLine, OperatorReply } from '../command-logger/operator';
import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { FeedPosition } from './feeds';

export class AlertingState {
  @Flag() active!: boolean;
  @Text({ description: 'The configuration in force.' }) set!: string;
  @Text({ list: true, description: 'The ids of the alerts in force.' }) alerts!: string[];
  @Text({ description: 'When the production set was last read.' }) refreshed!: string;
  @Text({ oneOf: ['active', 'not active', 'delayed'] }) extendedMonitoring!: string;
  @Whole({ description: 'Alerts that are neither acknowledged nor silenced.' }) open!: number;
  @Nested(FeedPosition, { list: true, description: 'How far each stream has been judged.' })
  positions!: FeedPosition[];
  @Nested(ConsoleLine, { list: true, description: 'The last 200, oldest first.' }) messages!: ConsoleLine[];
}

export const alertingState = rpc('alert', 'state', {
  summary: "The alert service's state, and its latest messages.",
  http: { method: 'GET', path: '/v1/alerting' },
  request: Empty,
  reply: AlertingState,
});

export class AlertOperatorCommand {
  @Text({ maxLength: 126, description: 'Such as F C2POLICE,REFRESH.' }) command!: string;
}

export const operateAlerting = rpc('alert', 'operate', {
  summary: 'Gives C2POLICE an operator command, on all its replicas.',
  http: { method: 'POST', path: '/v1/alerting/commands' },
  timeoutMs: 280_000,
  request: AlertOperatorCommand,
  reply: OperatorReply,
});
