import { commandCode } from '../names';
import { refuse } from '../input-error';
import { EVERY, keyOf, type InputType, type PasswordType } from '../smu/matrix';
import {
  allow,
  askExit,
  askSaf,
  asksPassword,
  codesOf,
  deny,
  NOBODY,
  type ImsSystem,
  type SafVerdict,
  type Verdict,
} from './system';

export interface Terminal {
  readonly lterm: string;
  /** The LTERM's name by default. */
  readonly node?: string;
  /** Printers and master terminals are static too. A script is one of time-controlled operations. */
  readonly kind?: 'static' | 'dynamic' | 'master' | 'printer' | 'script';
  /** OPTIONS=SIGNON or NOSIGNON on its TERMINAL macro, and on its TYPE macro. */
  readonly signOn?: boolean;
  readonly typeSignOn?: boolean;
}

export interface Input {
  readonly terminal: Terminal;
  /** Who has signed on there. */
  readonly user?: string;
  /** Typed with the input: the user's own under REVERIFY, or SMU's. */
  readonly password?: string;
}

export interface Lock {
  readonly type: 'LTERM' | 'DATABASE' | 'PROGRAM' | 'TRANSACTION' | 'NODE' | 'PTERM';
  readonly name: string;
  readonly password?: string;
}

/** SMU has one password for a physical terminal, by either word. */
const SMU_TYPES: Readonly<Record<Lock['type'], PasswordType>> = {
  LTERM: 'TERMINAL',
  DATABASE: 'DATABASE',
  PROGRAM: 'PROGRAM',
  TRANSACTION: 'TRANSACT',
  NODE: 'PTERM',
  PTERM: 'PTERM',
};
const UNCHECKED = allow('parameters', 'The parameters ask for no check.');
const NOT_SIGNED_ON = deny('sign-on', 'This terminal must sign on first.');

function nodeOf({ node, lterm }: Terminal): string {
  return node ?? lterm;
}

function mustSignOn({ parameters, matrix }: ImsSystem, terminal: Terminal): boolean {
  const { kind = 'static', signOn, typeSignOn } = terminal;
  if (kind === 'dynamic' || kind === 'script') return false;
  const listed = (node: string): boolean => parameters.smuSignOns && matrix.signOnNodes.has(node);
  if (kind === 'static' && (parameters.allSignOn || listed(EVERY))) return true;
  return listed(nodeOf(terminal)) || (signOn ?? typeSignOn ?? false);
}

export async function checkSignOn(
  { parameters, host }: ImsSystem,
  { user, password, node }: { readonly user: string; readonly password: string; readonly node: string },
): Promise<Verdict> {
  if (!parameters.signOns)
    return allow('parameters', 'Sign-ons are not verified, so the id is taken on trust.');
  return (await host.verify(user, password, node))
    ? allow('saf', 'The user is verified.')
    : deny('saf', 'The sign-on is refused.');
}

/** SAF or SMU, never both; then the exit, which may overrule SAF; then the object of /LOCK or /UNLOCK. */
export async function checkCommand(
  system: ImsSystem,
  input: Input & { readonly command: string; readonly lock?: Lock },
): Promise<Verdict> {
  const { parameters, host } = system;
  const { terminal, user = NOBODY, lock } = input;
  const command = commandCode(input.command);
  if (['LOC', 'UNL'].includes(command) !== (lock !== undefined))
    refuse('lock', '/LOCK and /UNLOCK need the object to lock, and no other command takes one.');
  if (user === NOBODY && command !== 'SIG' && mustSignOn(system, terminal)) return NOT_SIGNED_ON;

  const { dynamicCommands, scriptCommands, staticCommands } = parameters;
  const bySaf =
    terminal.kind === 'dynamic'
      ? dynamicCommands
      : terminal.kind === 'script'
        ? scriptCommands
        : staticCommands;
  const saf = bySaf ? askSaf(system, user, 'COMMAND', command, nodeOf(terminal)) : undefined;
  let verdict = saf ?? (await askSmu(system, 'COMMAND', command, input)) ?? UNCHECKED;
  if (host.hasExit('DFSCCMD0') && (saf || verdict.allowed)) {
    const told = {
      caller: terminal.kind ?? 'static',
      user,
      command,
      lterm: terminal.lterm,
      node: nodeOf(terminal),
    };
    verdict = await askExit(host, 'DFSCCMD0', { ...told, saf: saf && codesOf(saf.decision) });
  }
  if (!verdict.allowed) return verdict;
  const refusal = await reverify(system, saf, input);
  return refusal ?? (lock && (await checkLock(system, input, lock))) ?? verdict;
}

/** SAF, then the exit unless SAF refused, then SMU. */
export async function checkTransaction(
  system: ImsSystem,
  input: Input & { readonly transaction: string },
): Promise<Verdict> {
  const { terminal, user = NOBODY, transaction } = input;
  if (user === NOBODY && mustSignOn(system, terminal)) return NOT_SIGNED_ON;
  const saf = system.parameters.transactions
    ? askSaf(system, user, 'TRANSACT', transaction, nodeOf(terminal))
    : undefined;
  const verdict = await withTransactionExit(system, saf, input, { transaction });
  if (!verdict.allowed) return verdict;
  return (
    (await reverify(system, saf, input)) ?? (await askSmu(system, 'TRANSACT', transaction, input)) ?? verdict
  );
}

/** Gives nothing when nothing guards the object. */
export async function checkLock(system: ImsSystem, input: Input, lock: Lock): Promise<Verdict | undefined> {
  const { terminal, user = NOBODY } = input;
  const type = SMU_TYPES[lock.type];
  let verdict: Verdict | undefined;
  if (system.parameters.locks && type !== 'PTERM') {
    const saf = askSaf(system, user, type, lock.name, nodeOf(terminal));
    verdict = await withTransactionExit(system, saf, input, { lock: lock.type, name: lock.name });
    if (!verdict.allowed) return { ...verdict, code: 'DFS3689W' };
  }
  if (terminal.kind === 'dynamic') return verdict;
  return (await askSmuPassword(system, keyOf(type, lock.name), lock.password)) ?? verdict;
}

async function withTransactionExit(
  { host }: ImsSystem,
  saf: SafVerdict | undefined,
  { terminal, user = NOBODY }: Input,
  about: Readonly<Record<string, string>>,
): Promise<Verdict> {
  if (saf?.allowed === false || !host.hasExit('DFSCTRN0')) return saf ?? UNCHECKED;
  const told = { caller: terminal.kind ?? 'static', user, lterm: terminal.lterm, node: nodeOf(terminal) };
  return askExit(host, 'DFSCTRN0', { ...told, ...about, saf: saf && codesOf(saf.decision) });
}

/** Gives a refusal, or nothing. It comes after the permit, so that nobody without one can try passwords. */
async function reverify(
  { parameters, host }: ImsSystem,
  saf: SafVerdict | undefined,
  { user, password }: Input,
): Promise<Verdict | undefined> {
  if (!parameters.reverify || !saf || !asksPassword(saf.decision)) return undefined;
  if (user === undefined || password === undefined)
    return deny('reverify', 'A signed-on user must repeat their own password with this input.');
  return (await host.verify(user, password)) ? undefined : deny('reverify', 'The password is refused.');
}

async function askSmu(
  system: ImsSystem,
  type: InputType,
  name: string,
  { terminal, password }: Input,
): Promise<Verdict | undefined> {
  const { parameters, matrix } = system;
  if (terminal.kind === 'dynamic') return undefined;
  const key = keyOf(type, name);
  const limited = parameters.smuTerminals && matrix.terminals.has(key);
  if (limited && !matrix.mayEnter(type, name, terminal.lterm))
    return deny('smu', `${key} may not be entered at ${terminal.lterm}.`, 'DFS067');
  const verdict = await askSmuPassword(system, key, password);
  return verdict ?? (limited ? allow('smu', `${key} may be entered at ${terminal.lterm}.`) : undefined);
}

async function askSmuPassword(
  { parameters, matrix, host }: ImsSystem,
  key: string,
  password: string | undefined,
): Promise<Verdict | undefined> {
  const secret = parameters.smuPasswords ? matrix.passwords.get(key) : undefined;
  if (secret === undefined) return undefined;
  return password !== undefined && (await host.matches(key, secret, password))
    ? allow('smu', `The password of ${key} is right.`)
    : deny('smu', `The password of ${key} is missing or wrong.`, 'DFS066');
}
