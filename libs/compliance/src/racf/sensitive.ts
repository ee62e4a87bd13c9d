import { readMask, type Label, type Mask } from '#carla';
import { authorize, DATASET, type Database, type Profile } from '#racf';
import { samplesOf } from '../overlap';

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

/** Tries names that lie both under the label and under each profile, and asks which profile a check would use. */
export function protectionOf(db: Database, label: Label, masks: Map<string, Mask[]>): Protection {
  const { className, mask } = label;
  const known = masks.get(className) ?? masksIn(db, className);
  masks.set(className, known);
  const profiles = new Set<string>();
  let unprotected: string | undefined;
  for (const resource of new Set([ANYTHING, ...known].flatMap((each) => samplesOf(mask, each)))) {
    // A discrete data set profile protects only its own volumes, so each is tried.
    const discrete = db.populated.get(className)?.named.get(resource) ?? [];
    const volumes = className === DATASET ? discrete.map(({ volume }) => volume) : [];
    const selected = [undefined, ...volumes].flatMap(
      (volume) =>
        authorize(db, { user: '*', class: className, resource, volume, access: 'READ', fast: true })
          .selected ?? [],
    );
    if (selected.length === 0) unprotected ??= resource;
    for (const profile of selected.flatMap((each) =>
      'sources' in each ? (each.sources as Profile[]) : each,
    ))
      profiles.add(profileKey(profile));
  }
  return { label, profiles, unprotected };
}

function masksIn(db: Database, className: string): Mask[] {
  const all = (name: string | undefined): Profile[] => [
    ...(db.populated.get(name ?? '')?.allVisible() ?? []),
  ];
  const members = all(db.classes.get(className)?.descriptor.group).flatMap((each) => each.members ?? []);
  return [...all(className), ...members].map(({ name }) => maskOf(className, name));
}
