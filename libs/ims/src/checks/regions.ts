import { refuse } from '../input-error';
import type { AgnType } from '../smu/matrix';
import { allow, askClass, askExit, askSaf, codesOf, deny, type ImsSystem, type Verdict } from './system';

/** A dependent region or a thread, and what it wants to use. */
export interface Region {
  readonly user: string;
  readonly agn?: string;
  readonly psb?: string;
  readonly transaction?: string;
  readonly lterm?: string;
}

type Wanted = readonly (readonly [AgnType, string])[];

export async function checkRegion(system: ImsSystem, region: Region): Promise<Verdict> {
  const { isis } = system.parameters;
  if (isis === 'N') return allow('parameters', 'Regions are not checked.');
  const { user, psb, transaction, lterm } = region;
  const named = [
    ['PROGRAM', psb],
    ['TRANSACT', transaction],
    ['TERMINAL', lterm],
  ] as const;
  const wanted = named.flatMap(([type, name]) => (name === undefined ? [] : [[type, name] as const]));
  if (isis === '1' || isis === '2') return byAgn(system, region, wanted);
  if (wanted.length === 0) refuse('region', 'Name the PSB, transaction or LTERM that the region wants.');

  const told = { user, psb, transaction, lterm };
  if (isis === 'C') return askExit(system.host, 'DFSRAS00', told);
  const granted = [];
  for (const [type, name] of wanted) {
    const saf = askSaf(system, user, type, name);
    if (!saf.allowed) return saf;
    granted.push(saf);
  }
  if (isis === 'R') return allow('saf', granted.map(({ why }) => why).join(' '));
  const weakest = granted.find(({ decision }) => decision.saf === 4) ?? granted[0];
  return askExit(system.host, 'DFSRAS00', { ...told, saf: weakest && codesOf(weakest.decision) });
}

async function byAgn(
  { parameters, matrix, host }: ImsSystem,
  { user, agn }: Region,
  wanted: Wanted,
): Promise<Verdict> {
  if (agn === undefined) return deny('smu', 'The region names no AGN.');
  if (!matrix.agns.has(agn)) return deny('smu', `SMU defines no AGN ${agn}.`);
  const verdict =
    parameters.isis === '1'
      ? askClass(host, { user, class: `A${parameters.rclass}`, resource: agn })
      : await askExit(host, 'DFSISIS0', { user, agn });
  const outside = wanted.find(([type, name]) => !matrix.holds(agn, type, name));
  return verdict.allowed && outside ? deny('smu', `AGN ${agn} does not hold ${outside.join(' ')}.`) : verdict;
}
