import { ALERT_RIGHTS, logResource, SMF_EVENT, type AuditEntry, type LogStream } from '#contracts';
import { Access, actor, type Call } from '#platform';
import { Injectable } from '@nestjs/common';

const OWN_CLASS = 'PACWORKS';

/** Makes the audit record of the act that was allowed. */
export type Act = (description: string, details?: AuditEntry['details']) => AuditEntry;

@Injectable()
export class Rights {
  constructor(private readonly access: Access) {}

  toRead(call: Call, what: keyof typeof ALERT_RIGHTS, action: string): Promise<Act> {
    return this.require(call, what, 'READ', action);
  }

  toChange(call: Call, what: keyof typeof ALERT_RIGHTS, action: string): Promise<Act> {
    return this.require(call, what, 'UPDATE', action);
  }

  /** Feeds and site alerts pass records on, so whoever defines one must be free to read them. */
  async toReadLogs({ caller }: Call, streams: Iterable<LogStream>, action: string): Promise<void> {
    for (const stream of new Set(streams))
      await this.access.require(caller, {
        class: 'LOGSTRM',
        resource: logResource(stream),
        access: 'READ',
        action,
      });
  }

  private async require(
    { caller, source }: Call,
    what: keyof typeof ALERT_RIGHTS,
    access: 'READ' | 'UPDATE',
    action: string,
  ): Promise<Act> {
    const about = { class: OWN_CLASS, resource: ALERT_RIGHTS[what], action };
    await this.access.require(caller, { ...about, access, byAttribute: true });
    return (description, details) => ({
      ...actor(caller),
      ...about,
      ...{ outcome: 'success', event: SMF_EVENT.access, qualifier: 0, intent: access },
      source,
      description,
      details,
    });
  }
}
