export const ACCESS_LEVELS = ['NONE', 'EXECUTE', 'READ', 'UPDATE', 'CONTROL', 'ALTER'] as const;
export type AccessLevel = (typeof ACCESS_LEVELS)[number];

export const SECURITY_PRODUCTS = ['racf', 'acf2', 'tss'] as const;
export type ProductName = (typeof SECURITY_PRODUCTS)[number];
export const PRODUCT_TITLES: Readonly<Record<ProductName, string>> = {
  racf: 'RACF',
  acf2: 'ACF2',
  tss: 'Top Secret',
};

/** What a conditional permit can ask of the circumstances of a request. */
export const CONDITIONS = [
  'PROGRAM',
  'TERMINAL',
  'JESINPUT',
  'CONSOLE',
  'APPCPORT',
  'SYSID',
  'SERVAUTH',
  'CRITERIA',
] as const;
export type Condition = (typeof CONDITIONS)[number];

export interface AuthRequest {
  readonly user: string;
  /** The current group; the user's default group if absent. */
  readonly group?: string;
  readonly class: string;
  readonly resource: string;
  readonly access: AccessLevel;
  readonly volume?: string;
  readonly when?: Readonly<Partial<Record<Condition, string>>>;
  /** The library that the program of `when` was loaded from. */
  readonly library?: string;
  /** The DD statement through which a data set is opened. Only ACF2 asks. */
  readonly ddname?: string;
  /** `procedure` or `procedure.job`: the request is a started task's, whose identity replaces `user`. */
  readonly started?: string;
  /** FASTAUTH, as CICS, IMS and Pacbase ask: grouping profiles count, and the global table does not. */
  readonly fast?: boolean;
}

/** The SAF return code, then the product's own return and reason codes. */
export interface Codes {
  readonly saf: 0 | 4 | 8;
  readonly code: number;
  readonly reason: number;
}

export interface Decision extends Codes {
  /** The name of the step that decided. */
  readonly step: string;
  readonly user: string;
  readonly group?: string;
  readonly profile?: string;
  readonly generic?: boolean;
  /** The user, group or `*` whose entry decided. */
  readonly via?: string;
  /** The level that the deciding step gives. */
  readonly allowed?: AccessLevel;
  /** It is allowed, but only with a warning. */
  readonly warning?: boolean;
  /** Set when the audit options want a record: the qualifier of its access event. */
  readonly log?: number;
}

export interface Explanation {
  /** As the product compared it: in upper case, in most classes. */
  readonly resource: string;
  readonly why: string;
  /** The product's own message for a denial or a warning, a line each. */
  readonly message?: readonly string[];
}

/** A security product, as SAF's callers see it. The caller acts on the codes. */
export interface SecurityProduct {
  authorize(request: AuthRequest): Decision;
  explain(request: AuthRequest, decision: Decision): Explanation;
  /** Whether the user exists and is not revoked, and what the user may do without any permit. */
  standing(user: string): Standing | undefined;
}

export interface Standing {
  readonly revoked: boolean;
  readonly administrator: boolean;
  readonly auditor: boolean;
}

/** Codes as the manuals print them, such as `8/08/00`. */
export function formatCodes({ saf, code, reason }: Codes): string {
  return `${saf}/${hex(code)}/${hex(reason)}`;
}

export function hex(code: number): string {
  return code.toString(16).toUpperCase().padStart(2, '0');
}

/** Only a to z: full case mapping would turn some other letters into an existing user's id. */
export function foldName(name: string): string {
  return /[a-z]/.test(name) ? name.replace(/[a-z]+/g, (letters) => letters.toUpperCase()) : name;
}
