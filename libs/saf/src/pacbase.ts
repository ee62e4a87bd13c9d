import { foldName, hex, type Decision, type SecurityProduct } from './product';

export const PRODUCTS = ['pacbase', 'pactable', 'dsms'] as const;
export type Product = (typeof PRODUCTS)[number];

/** How Pacbase, Pactable or DSMS uses the security system. */
export interface InterfaceSettings {
  readonly system: 'RACF' | 'TSS';
  /** The class of its resources. DSMS has none. */
  readonly class?: string;
  /** Another user's code is accepted, with that user's password. */
  readonly flexible: boolean;
  /** Levels come from the product's own table, and not from profiles. */
  readonly productManaged: boolean;
  /** The original interface's bans: no `+AG`, and no change of password at sign-on. */
  readonly restricted: boolean;
}

const OPEN = { system: 'RACF', flexible: true, productManaged: false, restricted: false } as const;
export const DEFAULT_INTERFACES: Readonly<Record<Product, InterfaceSettings>> = {
  pacbase: { ...OPEN, class: 'PACB' },
  pactable: { ...OPEN, class: 'PACT' },
  dsms: OPEN,
};

/** P: blank password. T: VERIFY failed. L: the class cannot be loaded. C: FASTAUTH refused. */
export type ErrorType = 'P' | 'T' | 'L' | 'C';

export interface InterfaceError {
  /** Only RACF's errors have a type and a code. */
  readonly type?: ErrorType;
  readonly code?: number;
  readonly message: string;
}

const SHOWN_AS: Record<ErrorType, string> = {
  P: 'The password is blank',
  T: 'User code in error',
  L: 'Library not authorized',
  C: 'Library not authorized',
};

export function interfaceError(settings: InterfaceSettings, type: ErrorType, code = 0): InterfaceError {
  if (settings.system !== 'RACF') return { message: `${SHOWN_AS[type]}.` };
  return { type, code, message: `${SHOWN_AS[type]} (type ${type}, RACF code ${hex(code)}).` };
}

export type Identity =
  | { readonly as: 'submitter' | 'surrogate' | 'password' }
  | { readonly as: 'nobody'; readonly error: InterfaceError };

/** On what ground a control line may run as the user that it names. A password is still to be verified. */
export function identify(
  product: SecurityProduct,
  settings: InterfaceSettings,
  submitter: string,
  { user, password }: { readonly user: string; readonly password: string },
): Identity {
  if (user === '' || user === submitter) return { as: 'submitter' };
  if (!settings.flexible || settings.system === 'TSS') {
    const message = `In strict mode the line must be blank or name its submitter, ${submitter}.`;
    return { as: 'nobody', error: { message } };
  }
  if (password !== '') return { as: 'password' };
  const request = { user: submitter, class: 'SURROGAT', resource: `${user}.SUBMIT`, access: 'READ' } as const;
  if (product.authorize(request).saf === 0) return { as: 'surrogate' };
  return { as: 'nobody', error: interfaceError(settings, 'P') };
}

export const GENERAL_LIBRARY = '$$$';
const GENERAL_TABLE = '$$$$$$$$';
export const LEVELS_DOWNWARD = [4, 3, 2, 1, 0] as const;

/** The codes under which a library's level is sought, in order. Inter-library mode is `###`. */
export function libraryCodes(library?: string): string[] {
  const code = foldName(library ?? GENERAL_LIBRARY).replace(/^(\*\*\*|£££)$/, '###');
  return [...new Set([code, GENERAL_LIBRARY])];
}

/** The same for a Pactable table: sub-schema, sub-system and table code, with `$` for an absent part. */
export function tableCodes(table: string, subSchema = '$', subSystem = '$'): string[] {
  const code = foldName(table).replaceAll('*', '$');
  const parts = [subSchema + subSystem, `$${subSystem}`, `${subSchema}$`, '$$'];
  return [...new Set([...parts.map((part) => part + code), GENERAL_TABLE])];
}

export interface HeldLevel {
  readonly level: number;
  /** The resource whose grant gave the level. */
  readonly resource?: string;
  readonly decision?: Decision;
  /** Set at level 0. */
  readonly error?: InterfaceError;
}

/** The first grant gives the level; one on level 0 is an explicit refusal. SAF code 4 is never a grant. */
export function heldLevel(
  product: SecurityProduct,
  settings: InterfaceSettings,
  user: string,
  codes: readonly string[],
): HeldLevel {
  if (!product.standing(user)) return { level: 0, error: interfaceError(settings, 'T', 4) };
  let worst = 4;
  for (const code of codes) {
    for (const level of LEVELS_DOWNWARD) {
      const resource = `${level}${code}`;
      const decision = product.authorize({
        user,
        class: settings.class ?? '',
        resource,
        access: 'READ',
        fast: true,
      });
      if (decision.saf === 0) {
        return { level, resource, decision, error: level > 0 ? undefined : interfaceError(settings, 'C', 8) };
      }
      if (decision.step.startsWith('class-'))
        return { level: 0, error: interfaceError(settings, 'L', decision.code) };
      worst = Math.max(worst, decision.saf);
    }
  }
  return { level: 0, error: interfaceError(settings, 'C', worst) };
}
