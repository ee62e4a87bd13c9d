import type { RacfDecision } from '#racf';
import { foldName, type AuthRequest, type Codes, type Decision, type SecurityProduct } from '#saf';
import { classOf, type ResourceType } from '../names';
import type { Parameters } from '../parameters';
import type { Matrix } from '../smu/matrix';

export const EXITS = ['DFSCCMD0', 'DFSCTRN0', 'DFSRAS00', 'DFSISIS0', 'DSPDCAX0'] as const;
export type ExitName = (typeof EXITS)[number];

/** What an exit is told. It never holds a password. */
export interface ExitInput {
  readonly user: string;
  /** Absent when SAF was not asked. */
  readonly saf?: Codes;
  readonly [more: string]: string | Codes | undefined;
}
/** Code 0 allows. */
export type ExitResult = { readonly code: number } | { readonly failure: string };

/** All that the checks need from outside. */
export interface Host extends Pick<SecurityProduct, 'authorize' | 'standing'> {
  /** VERIFY. With a node it is a sign-on at that terminal. */
  verify(user: string, password: string, node?: string): Promise<boolean>;
  /** Whether this is the SMU password of a resource, for which the matrix holds `secret`. */
  matches(resource: string, secret: string, password: string): Promise<boolean>;
  hasExit(name: ExitName): boolean;
  runExit(name: ExitName, input: ExitInput): Promise<ExitResult>;
}

export interface ImsSystem {
  readonly parameters: Parameters;
  readonly matrix: Matrix;
  readonly host: Host;
}

export interface Verdict {
  readonly allowed: boolean;
  /** What decided. */
  readonly by: 'parameters' | 'saf' | 'smu' | 'exit' | 'reverify' | 'sign-on';
  readonly why: string;
  /** The message id or status that IMS gives for the refusal, where it is known. */
  readonly code?: string;
  /** DBRC's resource name, and what it prints. */
  readonly resource?: string;
  readonly messages?: readonly string[];
}

export interface SafVerdict extends Verdict {
  readonly decision: Decision;
}

/** Stands for input from someone who has not signed on. No user can have this id, so only UACC applies. */
export const NOBODY = '?';

export function allow(by: Verdict['by'], why: string): Verdict {
  return { allowed: true, by, why };
}

export function deny(by: Verdict['by'], why: string, code?: string): Verdict {
  return { allowed: false, by, why, code };
}

/** IMS allows what no profile covers. */
export function askClass(host: Host, request: Omit<AuthRequest, 'access' | 'fast'>): SafVerdict {
  const decision = host.authorize({ ...request, access: 'READ', fast: true });
  const what = `${request.resource} in class ${request.class}`;
  const who = request.user === NOBODY ? 'A user who has not signed on' : request.user;
  const why =
    decision.saf === 4
      ? `Nothing protects ${what}.`
      : `${who} ${decision.saf === 0 ? 'has' : 'lacks'} READ on ${what}.`;
  return { allowed: decision.saf !== 8, by: 'saf', why, decision };
}

export function askSaf(
  { host, parameters }: ImsSystem,
  user: string,
  type: ResourceType,
  resource: string,
  node?: string,
): SafVerdict {
  const when = node === undefined ? undefined : { TERMINAL: node };
  return askClass(host, { user, class: classOf(type, parameters.rclass), resource, when });
}

export function codesOf({ saf, code, reason }: Codes): Codes {
  return { saf, code, reason };
}

/** An exit that is missing, fails or hangs refuses. */
export async function askExit(
  host: Host,
  name: ExitName,
  input: ExitInput,
): Promise<Verdict & { readonly exitCode?: number }> {
  const result = host.hasExit(name)
    ? await host.runExit(name, input).catch(() => ({ failure: 'failed' }))
    : { failure: 'is not installed' };
  if ('failure' in result) return deny('exit', `Exit ${name} ${result.failure}.`);
  const { code } = result;
  return { allowed: code === 0, by: 'exit', why: `Exit ${name} gave code ${code}.`, exitCode: code };
}

/** Whether the profile that decided, or any of those merged into it, has REVERIFY in its APPLDATA. */
export function asksPassword(decision: Decision): boolean {
  const { selected } = decision as RacfDecision;
  if (!selected) return false;
  const { sources = [selected] } = selected as { sources?: readonly (typeof selected)[] };
  return sources.some(({ appldata = '' }) => foldName(appldata).includes('REVERIFY'));
}

/** Whether SAF could sign that id on without a password. */
export function isUsable(host: Host, user: string): boolean {
  return host.standing(user)?.revoked === false;
}
