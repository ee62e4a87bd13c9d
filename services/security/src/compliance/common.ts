import { CarlaError } from '#carla';
import { LOCAL_REALM, Refusal, SMF_EVENT, type AuditEntry } from '#contracts';
import type { Call } from '#platform';
import { whoAsked } from '../decisions/guard';
import { OWN_CLASS, type OwnRight } from '../decisions/rights';

/** Setting a realm's site members, and deleting its runs. Reading them is part of reviewing the realm. */
export function keeping(realm: string): OwnRight {
  const resource = `SECURITY.COMPLIANCE.${realm.toUpperCase()}`;
  return { class: OWN_CLASS, resource, access: 'UPDATE', looks: false };
}

export function recordOf(
  call: Call,
  action: string,
  realm: string,
  description: string,
  details: AuditEntry['details'],
): AuditEntry {
  const about = { realm: realm === LOCAL_REALM ? undefined : realm, event: SMF_EVENT.access, qualifier: 0 };
  return { ...whoAsked(call), ...about, action, outcome: 'success', description, details };
}

/** Turns a mistake in a user's CARLa into a refusal that gives its place. */
export function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof CarlaError)) throw error;
    const { id, severity, text, line } = error.asMessage();
    throw new Refusal('invalid-source', `${file} cannot be read. Return code ${severity}.`, {
      returnCode: severity,
      diagnostics: [{ severity: 'error', code: id, message: text, file, line }],
    });
  }
}
