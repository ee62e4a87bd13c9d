import { commandCode } from '../names';
import {
  allow,
  askExit,
  askSaf,
  codesOf,
  deny,
  isUsable,
  NOBODY,
  type ImsSystem,
  type Verdict,
} from './system';

/** A command that a program issues. */
export interface OperatorCall {
  readonly call: 'CMD' | 'ICMD';
  readonly transaction: string;
  readonly command: string;
  /** Of the transaction's definition; NO by default. */
  readonly aoi?: 'NO' | 'YES' | 'TRAN' | 'CMD';
  /** Who entered the transaction. */
  readonly user?: string;
}

/** The reason codes of a refused ICMD, by the AOI setting and by what refused. */
const REASONS: Readonly<Record<string, Partial<Record<Verdict['by'], string>>>> = {
  TRAN: { 'sign-on': '0044', saf: '0048', exit: '004C' },
  CMD: { 'sign-on': '0054', saf: '0058', exit: '005C' },
};

export async function checkOperatorCall(system: ImsSystem, call: OperatorCall): Promise<Verdict> {
  const verdict = await decide(system, call);
  if (verdict.allowed) return verdict;
  const reason = REASONS[call.aoi ?? 'NO']?.[verdict.by];
  return { ...verdict, code: call.call === 'CMD' ? 'CD' : reason ? `0110/${reason}` : '0110' };
}

async function decide(system: ImsSystem, request: OperatorCall): Promise<Verdict> {
  const { parameters, matrix, host } = system;
  const { call, transaction, aoi = 'NO' } = request;
  const command = commandCode(request.command);
  const mode = call === 'CMD' ? parameters.aoi1 : parameters.aois;
  if (call === 'ICMD' && mode === 'N') return deny('parameters', 'AOIS=N forbids ICMD calls.');
  if (mode === (call === 'CMD' ? 'N' : 'S')) return allow('parameters', `${call} calls are not checked.`);
  if (mode === 'S')
    return matrix.mayIssue(transaction, command)
      ? allow('smu', `${transaction} may issue ${command}.`)
      : deny('smu', `${transaction} may not issue ${command}.`);
  if (call === 'CMD' && aoi === 'NO')
    return deny('parameters', `${transaction} has AOI=NO, which forbids CMD calls.`);

  const standIn = aoi === 'TRAN' ? transaction : aoi === 'CMD' ? command : undefined;
  const user = standIn ?? request.user ?? NOBODY;
  const told = { caller: call, user, transaction, command, aoi };
  if (mode === 'C') return askExit(host, 'DFSCCMD0', told);
  if (standIn !== undefined && !isUsable(host, standIn))
    return deny('sign-on', `AOI=${aoi} needs ${standIn} as a user, and it is undefined or revoked.`);
  const saf =
    aoi === 'CMD' ? askSaf(system, user, 'TRANSACT', transaction) : askSaf(system, user, 'COMMAND', command);
  return mode === 'A' ? askExit(host, 'DFSCCMD0', { ...told, saf: codesOf(saf.decision) }) : saf;
}
