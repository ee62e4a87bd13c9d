import { firstQualifier, rankOf } from '#racf';
import { foldName, type AuthRequest, type Decision, type Explanation, type SecurityProduct } from '#saf';
import {
  ALL,
  canonical,
  covers,
  LEVELS,
  type Acid,
  type Permit,
  type ResourceClass,
  type TopSecretDatabase,
} from './database';

const QUALIFIER = { insufficient: 1, warning: 3 };

/** A Top Secret security file behind SAF. */
export function topSecretProduct(db: TopSecretDatabase): SecurityProduct {
  return {
    authorize: (request) => authorize(db, request),
    explain,
    standing(id) {
      const acid = db.get('user', id);
      return acid && { revoked: acid.suspended === true, administrator: acid.type === 'SCA', auditor: false };
    },
  };
}

export function authorize(db: TopSecretDatabase, request: AuthRequest): Decision {
  const { started, access } = request;
  const id =
    started === undefined ? foldName(request.user) : db.get('started', firstQualifier(foldName(started)));
  const acid = db.get('user', id ?? '');
  const { mode } = db.options;
  const answer = (step: string, saf: 0 | 4 | 8, more: Partial<Decision> = {}): Decision => {
    const warning = saf === 8 && mode === 'WARN' && step !== 'revoked';
    const log = warning ? QUALIFIER.warning : saf === 8 ? QUALIFIER.insufficient : undefined;
    const code = warning ? 0 : saf;
    return {
      user: id ?? foldName(request.user),
      step,
      saf: code,
      code,
      reason: 0,
      warning: warning || undefined,
      log,
      ...more,
    };
  };
  if (acid?.suspended) return answer('revoked', 8);
  if (mode === 'DORMANT') return answer('class-inactive', 4);
  const resourceClass = db.resourceClass(foldName(request.class));
  if (!resourceClass) return answer('class-unknown', 4);
  const resource = canonical(foldName(request.resource));
  const owned = db.ownerOf(resourceClass, resource);
  if (!acid && (owned || mode === 'FAIL')) return answer('unknown-user', 8, { profile: owned?.prefix });
  if (!owned || !acid) return answer('no-owner', resourceClass.protectsAll && mode !== 'IMPL' ? 8 : 4);
  if (owned.owner === acid.id) return answer('owner', 0, { profile: owned.prefix, allowed: 'ALTER' });
  const found = bestPermit(db, acid, resourceClass, resource);
  if (!found) return answer('no-permit', 8, { profile: owned.prefix, allowed: 'NONE' });
  const allowed = LEVELS[found.access] ?? 'NONE';
  return answer('permit', rankOf(allowed) >= rankOf(access) ? 0 : 8, {
    profile: found.resource,
    via: found.via,
    allowed,
  });
}

/** The longest match, and at equal length NONE, else the highest; in the first record that has one, unless they are merged. */
function bestPermit(
  db: TopSecretDatabase,
  acid: Acid,
  resourceClass: ResourceClass,
  resource: string,
): (Permit & { via: string }) | undefined {
  const { merge, mergeAll } = db.options;
  const own = [acid.id, ...acid.profiles];
  const searches = merge ? (mergeAll ? [[...own, ALL]] : [own, [ALL]]) : [...own, ALL].map((id) => [id]);
  const weight = ({ access }: Permit): number => (access === 'NONE' ? 9 : rankOf(LEVELS[access] ?? 'NONE'));
  for (const ids of searches) {
    const [best] = ids
      .flatMap((via) =>
        (db.acid(via)?.permits ?? [])
          .filter(
            (permit) =>
              permit.class === resourceClass.name && covers(resourceClass, permit.resource, resource),
          )
          .map((permit) => ({ ...permit, via })),
      )
      .sort((left, right) => right.resource.length - left.resource.length || weight(right) - weight(left));
    if (best) return best;
  }
  return undefined;
}

function explain(
  request: AuthRequest,
  { step, user, profile = '', via = '', allowed = 'NONE', saf, warning }: Decision,
): Explanation {
  const [className, resource] = [foldName(request.class), canonical(foldName(request.resource))];
  const why: Readonly<Record<string, string>> = {
    revoked: `ACID ${user} is suspended`,
    'class-inactive': 'The mode is DORMANT, so nothing is checked',
    'class-unknown': `Class ${className} is not in the RDT`,
    'unknown-user': `There is no user ${user}`,
    'no-owner': `Nobody owns ${resource}`,
    owner: `${user} owns ${profile}`,
    'no-permit': `${profile} is owned, and no permit of ${user}, of its profiles or of ALL covers ${resource}`,
    permit: `The permit of ${via} on ${profile} gives ${allowed}`,
  };
  return {
    resource,
    why: `${why[step] ?? step}${warning ? ', but the mode is WARN' : ''}.`,
    message:
      saf === 8 || warning
        ? [`PWT090E ${user} LACKS ${request.access} ON ${className}(${resource})`]
        : undefined,
  };
}
