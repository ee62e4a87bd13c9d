/** Security's answers about one user, in the class of the CKX, C4R and CKR profiles. None leaves a record. */
export interface Profiles {
  /** The profile through which the user has that access. Undefined if the user has not, or if none covers the resource. */
  readonly granting: (resource: string, access: 'READ' | 'UPDATE') => string | undefined;
  /** Whether a profile has exactly this name. */
  readonly defines: (name: string) => boolean;
}

const LITERAL = '=CKXLOG';

export function isSwitchedOn({ granting }: Profiles, component: string): boolean {
  return granting(`CKX.CKXLOG.LOG.${component}`, 'READ') !== undefined;
}

/** Whether Command Verifier sends a command on, and whether it then tells the user what is amiss. */
export function verifierMode({ granting }: Profiles, verb: string): 'off' | 'warning' | 'silent' {
  const resource = `C4R.${verb}.${LITERAL}`;
  if (!granting(resource, 'READ')?.includes(LITERAL)) return 'off';
  return granting(resource, 'UPDATE') === undefined ? 'warning' : 'silent';
}

/** Whether an interface shows ticket fields, and whether it insists on a ticket. */
export function interfaceOf({ granting, defines }: Profiles): {
  readonly shown: boolean;
  readonly required: boolean;
} {
  const has = (name: string): boolean =>
    defines('CKR.CKXLOG.**') && granting(`CKR.CKXLOG.ID.${name}`, 'READ') !== undefined;
  const required = has('PROMPT');
  return { shown: required || has('SHOW'), required };
}
