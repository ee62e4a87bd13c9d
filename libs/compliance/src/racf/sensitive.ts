import { prefixOf, readMask, type Label, type Mask } from '#carla';
import { authorize, DATASET, type Database, type Profile } from '#racf';
import { eachSample, samplesOf } from '../overlap';

const ANYTHING = readMask('**', 'EGN');

export function profileKey({ class: className, name, volume, generic }: Profile): string {
  const plain = generic && !/[*%&]/.test(name);
  return `${className} ${name}${plain ? ' (generic)' : volume === undefined || generic ? '' : ` on ${volume}`}`;
}

/** A profile's name as a mask. A variable may be any qualifier, and a general resource's last star takes the rest. */
export function maskOf(className: string, name: string): Mask {
  const plain = name.replace(/(?:&[^.&%*]{1,7})+\*?/g, '*');
  return readMask(className !== DATASET && /(?<!\*)\*$/.test(plain) ? `${plain}.**` : plain, 'EGN');
}

/** Which profiles protect the resources of one label. */
export interface Protection {
  readonly label: Label;
  /** By `profileKey`. */
  readonly profiles: ReadonlySet<string>;
  /** A name under the label that no profile protects. */
  readonly unprotected?: string;
}

/** The names of a class's profiles and of its grouping profiles' members, by the plain start of their first qualifier. */
type Names = Map<string, string[]>;

const startOf = (name: string): string => /^[^.*%&]*/.exec(name)?.[0] ?? '';

function namesIn(db: Database, className: string): Names {
  const all = (name: string | undefined): Profile[] => [
    ...(db.populated.get(name ?? '')?.allVisible() ?? []),
  ];
  const members = all(db.classes.get(className)?.descriptor.group).flatMap((each) => each.members ?? []);
  const names: Names = new Map();
  for (const { name } of [...all(className), ...members]) {
    const alike = names.get(startOf(name)) ?? [];
    alike.push(name);
    names.set(startOf(name), alike);
  }
  return names;
}

/** What a check on the resource uses. A discrete data set profile protects only its own volumes, so each is tried. */
function selectedFor(db: Database, className: string, resource: string): Profile[] {
  const discrete = className === DATASET ? (db.populated.get(className)?.named.get(resource) ?? []) : [];
  return [undefined, ...discrete.map(({ volume }) => volume)].flatMap(
    (volume) =>
      authorize(db, { user: '*', class: className, resource, volume, access: 'READ', fast: true }).selected ??
      [],
  );
}

/** Tries names that lie both under a label and under a profile, and asks which profile a check would use. */
export function protectionsOf(db: Database, labels: readonly Label[]): Protection[] {
  const byClass = new Map<string, Names>();
  return labels.map((label) => {
    const { className, mask } = label;
    const names = byClass.get(className) ?? namesIn(db, className);
    byClass.set(className, names);
    const profiles = new Set<string>();
    const protectors = (resource: string): Profile[] => {
      const selected = selectedFor(db, className, resource);
      for (const profile of selected.flatMap((each) =>
        'sources' in each ? (each.sources as Profile[]) : each,
      ))
        profiles.add(profileKey(profile));
      return selected;
    };
    const [unprotected] = samplesOf(mask, ANYTHING).filter((resource) => protectors(resource).length === 0);
    const start = startOf(prefixOf(mask));
    for (const [theirs, alike] of names) {
      if (!start.startsWith(theirs) && !theirs.startsWith(start)) continue;
      for (const name of alike)
        for (const resource of eachSample(mask, maskOf(className, name)))
          if (protectors(resource).some((each) => each.name === name)) break;
    }
    return { label, profiles, unprotected };
  });
}
