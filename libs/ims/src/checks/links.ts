import { refuse } from '../input-error';
import { allow, askExit, askSaf, codesOf, deny, NOBODY, type ImsSystem, type Verdict } from './system';

/** A transaction that arrives over an MSC link. */
export interface LinkInput {
  readonly transaction: string;
  readonly msname: string;
  readonly directed: boolean;
  /** Who entered it on the other system. */
  readonly user?: string;
  /** The user of the control region. */
  readonly controlUser?: string;
}

export async function checkLink(system: ImsSystem, input: LinkInput): Promise<Verdict> {
  const { linkTraffic, linkIdentity, smuTerminals } = system.parameters;
  const { transaction, msname, directed, user: sender = NOBODY, controlUser } = input;
  const covered = linkTraffic === 'LRALL' || linkTraffic === (directed ? 'LRDIRECT' : 'LRNONDR');
  if (!covered && !directed && smuTerminals && !system.matrix.mayEnter('TRANSACT', transaction, msname))
    return deny('smu', `TRANSACT ${transaction} may not arrive by ${msname}.`, 'DFS067');
  if (!covered || linkIdentity === 'NONE')
    return allow('parameters', 'MSCSEC asks for no check of this traffic.');

  const told = { caller: 'link', transaction, msname };
  if (linkIdentity === 'EXIT') return askExit(system.host, 'DFSCTRN0', { ...told, user: sender });
  const user = linkIdentity.startsWith('CTL')
    ? (controlUser ??
      refuse('link', `MSCSEC has ${linkIdentity}, which needs the user of the control region.`))
    : linkIdentity.startsWith('MSN')
      ? msname
      : sender;
  const saf = askSaf(system, user, 'TRANSACT', transaction);
  return saf.allowed && linkIdentity.endsWith('EXIT')
    ? askExit(system.host, 'DFSCTRN0', { ...told, user, saf: codesOf(saf.decision) })
    : saf;
}
