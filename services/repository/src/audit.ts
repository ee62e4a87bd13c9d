import { SMF_EVENT, type AuditEntry } from '#contracts';
import { actor, type Caller } from '#platform';

/** The audit entry of a write to a library. */
export function written(
  caller: Caller,
  action: string,
  library: string,
  description: string,
  details: AuditEntry['details'],
): AuditEntry {
  return {
    ...actor(caller),
    action,
    outcome: 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    class: 'PACB',
    resource: library,
    intent: 'UPDATE',
    description,
    details,
  };
}
