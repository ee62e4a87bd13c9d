import { foldName, type AuthRequest, type Decision, type Explanation } from '#saf';
import type { Database } from '../database';
import { canonicalName } from '../names/syntax';
import type { RacfDecision, Step } from './authorize';
import { sourcesOf } from './select';

/** A decision in a sentence, and as ICH408I if it denies or warns. */
export function explain(db: Database, request: AuthRequest, decision: Decision): Explanation {
  const className = foldName(request.class);
  const resource = canonicalName(db.classes.get(className)?.descriptor, request.resource);
  const why = sentence(className, resource, decision as RacfDecision);
  if (decision.saf !== 8 && !decision.warning) return { resource, why };
  return { resource, why, message: ich408i(db, className, resource, request, decision as RacfDecision) };
}

function sentence(className: string, resource: string, decision: RacfDecision): string {
  const { user, group, via = '', allowed = 'NONE', saf, step, selected } = decision;
  const holders = selected && 'sources' in selected ? sourcesOf(selected) : undefined;
  const profile = holders
    ? `member ${selected?.name ?? ''} of ${holders.map((each) => `${each.class} ${each.name}`).join(' and ')}`
    : `profile ${decision.profile ?? ''}`;
  const only = saf === 0 || allowed === 'NONE' ? allowed : `only ${allowed}`;
  const sentences: Record<Step, string> = {
    revoked: `${user} is revoked.`,
    'not-connected': `${user} is not connected to group ${group ?? ''}, or that connection is revoked.`,
    'class-unknown': `${className} is not a known class of resources.`,
    'class-inactive': `Class ${className} is not active.`,
    'class-not-listed': `Class ${className} needs RACLIST, and is not RACLISTed.`,
    trusted: 'The started task is trusted.',
    privileged: 'The started task is privileged.',
    global: `The global access table gives ${allowed} on ${via}.`,
    'no-profile': `No profile covers ${resource}.`,
    protectall: `No profile covers ${resource}, and PROTECTALL ${saf === 0 ? 'only warns' : 'denies it'}.`,
    'own-data-set': `Its first qualifier is the user's own id.`,
    user: `The access list of ${profile} gives ${user} ${only}.`,
    group: `The access list of ${profile} gives group ${via} ${only}.`,
    everyone: `The access list of ${profile} gives ID(*) ${only}.`,
    uacc: `${user} is not on the access list of ${profile}, whose UACC is ${only}.`,
    restricted: `${user} is RESTRICTED, and is not on the access list of ${profile}.`,
    operations: `${user} has ${via === user ? 'OPERATIONS' : `group-OPERATIONS in ${via}`}, and is not on the access list of ${profile}.`,
    conditional: `The conditional access list of ${profile} gives ${via} ${allowed}, and its condition holds.`,
    warning: `${user} has ${allowed}, but ${profile} is in WARNING mode.`,
  };
  return sentences[step];
}

function ich408i(
  db: Database,
  className: string,
  resource: string,
  request: AuthRequest,
  { user, group = '', step, warning, selected, profile = '', generic, allowed = 'NONE' }: RacfDecision,
): string[] {
  const causes: Partial<Record<Step, string>> = {
    revoked: 'REVOKED USER ACCESS ATTEMPT',
    'not-connected': 'INVALID GROUP',
    'no-profile': 'PROFILE NOT FOUND - REQUIRED FOR AUTHORITY CHECKING',
    protectall: `${warning ? 'WARNING: ' : ''}RESOURCE NOT PROTECTED`,
    warning: 'WARNING: INSUFFICIENT AUTHORITY - TEMPORARY ACCESS ALLOWED',
  };
  const from = selected && 'sources' in selected ? selected.name : profile;
  const name = db.users.get(user)?.name ?? '';
  return [
    `USER(${user.padEnd(8)}) GROUP(${group.padEnd(8)}) NAME(${name.padEnd(20)})`,
    `  ${resource} CL(${className.padEnd(8)})${request.volume ? ` VOL(${foldName(request.volume)})` : ''}`,
    `  ${causes[step] ?? 'INSUFFICIENT ACCESS AUTHORITY'}`,
    ...(generic ? [`  FROM ${from} (G)`] : []),
    `  ACCESS INTENT(${request.access.padEnd(7)})  ACCESS ALLOWED(${allowed.padEnd(7)})`,
  ].map((line) => `ICH408I ${line}`);
}
