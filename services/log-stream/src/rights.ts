import { logResource, probeAccess, SMF_EVENT, type AuditEntry, type LogStream } from '#contracts';
import { Access, actor, type Call, type Caller } from '#platform';
import { Injectable } from '@nestjs/common';

export const LOGSTRM = 'LOGSTRM';

/** The record of something that a caller did to a stream. */
export function streamRecord(
  { caller, source }: Call,
  stream: LogStream,
  entry: Pick<AuditEntry, 'action' | 'description' | 'intent' | 'details'>,
): AuditEntry {
  return {
    ...actor(caller),
    outcome: 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    class: LOGSTRM,
    resource: logResource(stream),
    intent: 'READ',
    source,
    ...entry,
  };
}

@Injectable()
export class Rights {
  constructor(private readonly access: Access) {}

  toRead(caller: Caller, stream: LogStream, action = 'read-log'): Promise<void> {
    return this.access.require(caller, {
      class: LOGSTRM,
      resource: logResource(stream),
      access: 'READ',
      action,
    });
  }

  /** For what belongs to both streams. */
  async toReadEither(caller: Caller, action: string): Promise<void> {
    const asked = {
      user: caller.user,
      class: LOGSTRM,
      resource: logResource('commands'),
      access: 'READ',
    } as const;
    const { saf } = await this.access.ask(probeAccess, asked);
    await this.toRead(caller, saf === 0 ? 'commands' : 'events', action);
  }
}
