import { SMF_EVENT, type AccessNeeded, type AuditEntry } from '#contracts';
import { actor, type Call } from '#platform';

function right(resource: string, access: AccessNeeded['access'], action: string): AccessNeeded {
  return { class: 'PACWORKS', resource: `DIALOG.${resource}`.toUpperCase(), access, action };
}

export const RIGHTS = {
  signOn: right('SIGNON', 'READ', 'start-conversation'),
  run: (library: string, transaction: string): AccessNeeded =>
    right(`RUN.${library}.${transaction}`, 'READ', 'run-transaction'),
  deploy: (library: string, dialog: string): AccessNeeded =>
    right(`DEPLOY.${library}.${dialog}`, 'UPDATE', 'deploy-dialog'),
  file: (library: string, name: string, access: 'READ' | 'UPDATE', action: string): AccessNeeded =>
    right(`FILE.${library}.${name}`, access, action),
};

/** The log's record of something done under a right. */
export function done(
  { caller, source }: Call,
  { access, ...needed }: AccessNeeded,
  description: string,
  more: Partial<AuditEntry> = {},
): AuditEntry {
  return {
    ...actor(caller),
    ...needed,
    source,
    intent: access,
    outcome: 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    description,
    ...more,
  };
}
