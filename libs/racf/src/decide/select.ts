import type { ClassState, Database } from '../database';
import { rankOf, type Audit, DEFAULT_AUDIT, type Entry, type Profile } from '../model';
import { compareNames, GENERAL_NAMES, hasWildcards } from '../names/pattern';

/** A member of grouping profiles, as one profile. */
export interface Merged extends Profile {
  readonly sources: readonly Profile[];
}

export function sourcesOf(profile: Profile | Merged): readonly Profile[] {
  return 'sources' in profile ? profile.sources : [profile];
}

/**
 * The one profile that protects a resource: a discrete one, else the most specific generic. Without a volume,
 * a discrete data set profile on any volume counts, as there is no catalogue to ask.
 */
export function select(
  db: Database,
  { descriptor, profiles, generic, listed }: ClassState,
  resource: string,
  volume?: string,
  fast = false,
): Profile | undefined {
  const named = profiles.discrete.size > 0 ? profiles.discrete.get(resource) : undefined;
  // A discrete name with wildcards stops working once generics are on.
  const usable = named && generic && hasWildcards(resource, GENERAL_NAMES) ? undefined : named;
  const discrete = usable?.find((profile) => isOn(profile, volume));
  const grouping =
    descriptor.group !== undefined && (listed || fast) ? db.profilesOf(descriptor.group) : undefined;
  const holders = grouping?.byMember.get(resource);
  if (holders && !(generic && hasWildcards(resource, GENERAL_NAMES)))
    return merge(holders, discrete, resource, false);
  if (discrete || !generic) return discrete;

  const best = profiles.bestGeneric(resource, db.variables);
  const member = grouping?.bestGenericMember(resource, db.variables);
  if (member === undefined) return best;
  const order = best ? compareNames(member, best.name, GENERAL_NAMES) : -1;
  if (order > 0) return best;
  return merge(grouping?.byMember.get(member) ?? [], order === 0 ? best : undefined, member, true);
}

function isOn(profile: Profile, volume: string | undefined): boolean {
  if (volume === undefined || profile.volume === undefined) return true;
  return profile.volume === volume || (profile.otherVolumes?.includes(volume) ?? false);
}

/** A list of holders is replaced whenever one of them changes, which is what makes it a key. */
const merged = new WeakMap<readonly Profile[], { readonly own?: Profile; readonly profile: Merged }>();

function merge(
  holders: readonly Profile[],
  own: Profile | undefined,
  name: string,
  generic: boolean,
): Profile | undefined {
  const known = merged.get(holders);
  if (known && known.own === own && known.profile.generic === generic) return known.profile;
  const sources = own ? [...holders, own] : holders;
  const [first] = sources;
  if (!first) return own;
  const highest = new Map<string, Entry>();
  for (const entry of sources.flatMap((source) => source.access)) {
    if (rankOf(entry.level) >= rankOf(highest.get(entry.id)?.level ?? 'NONE')) highest.set(entry.id, entry);
  }
  const profile: Merged = {
    ...first,
    sources,
    name,
    generic,
    uacc: lowest(sources.map((source) => source.uacc)) ?? 'NONE',
    access: [...highest.values()],
    conditional: sources.flatMap((source) => source.conditional ?? []),
    audit: widest(sources.map((source) => source.audit ?? DEFAULT_AUDIT)),
    globalAudit: widest(sources.map((source) => source.globalAudit ?? {})),
  };
  merged.set(holders, { own, profile });
  return profile;
}

function lowest(levels: readonly (string | undefined)[]): string | undefined {
  return levels.filter((level) => level !== undefined).sort((left, right) => rankOf(left) - rankOf(right))[0];
}

function widest(audits: readonly Audit[]): Audit {
  return {
    success: lowest(audits.map((audit) => audit.success)),
    failures: lowest(audits.map((audit) => audit.failures)),
  };
}
