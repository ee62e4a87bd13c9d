import type { AccessLevel } from '#saf';

/** The class of the resources that guard this service. */
export const OWN_CLASS = 'PACWORKS';

export interface Right {
  readonly class: string;
  readonly resource: string;
  readonly access: AccessLevel;
}

/** SPECIAL has every right below, so that no permit can lock it out. An auditor has those that only look. */
export interface OwnRight extends Right {
  readonly looks: boolean;
}

function right(resource: string, access: AccessLevel, looks: boolean): OwnRight {
  return { class: OWN_CLASS, resource: `SECURITY.${resource}`, access, looks };
}

export const RIGHTS = {
  /** RACF's own rules then decide each command. */
  commands: right('COMMANDS', 'READ', true),
  /** READ queues one's own decks. UPDATE sees and approves those of others. */
  queue: (access: 'READ' | 'UPDATE'): OwnRight => right('QUEUE', access, false),
  ownChecks: right('SELF.CHECKS', 'READ', true),
  ownTokens: right('SELF.TOKENS', 'READ', false),
  allTokens: (access: 'READ' | 'UPDATE'): OwnRight => right('TOKENS', access, access === 'READ'),
  tokenFor: (user: string): OwnRight => ({
    class: 'SURROGAT',
    resource: `${user}.TOKEN`,
    access: 'READ',
    looks: false,
  }),
  keys: (access: 'READ' | 'UPDATE'): OwnRight => right('KEYS', access, access === 'READ'),
  interfaces: (access: 'READ' | 'UPDATE'): OwnRight => right('INTERFACE', access, access === 'READ'),
  checks: (realm: string): OwnRight => right(`CHECKS.${realm.toUpperCase()}`, 'READ', true),
  verify: (realm: string): OwnRight => right(`VERIFY.${realm.toUpperCase()}`, 'READ', false),
  ims: (realm: string, access: 'READ' | 'UPDATE'): OwnRight =>
    right(`IMS.${realm.toUpperCase()}`, access, access === 'READ'),
  /** READ reviews and exports, UPDATE runs commands in a study realm, ALTER makes, loads and deletes one. */
  realm: (realm: string, access: 'READ' | 'UPDATE' | 'ALTER'): OwnRight =>
    right(`REALM.${realm.toUpperCase()}`, access, access === 'READ'),
};
