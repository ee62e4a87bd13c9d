import { classMaps, DATA_SETS, isMasked, typeOfClass, USUAL_TYPES, type Acf2Database } from '#acf2';
import { DATASET, GROUP_NAME, SUPPLIED_CLASSES, type ClassDescriptor } from '#racf';
import type { Finding } from '#saf';
import type { Family } from './names/families';
import { refuse } from './refusal';
import type { SiteRules } from './site';

export const SITE_CLASS_LENGTH = 246;

/** Their callers ask only for READ. */
export const READ_ONLY = [
  'TCICSTRN',
  'TIMS',
  'AIMS',
  'ACCTNUM',
  'TSOPROC',
  'APPL',
  'SURROGAT',
  'PACB',
  'PACT',
];

export function siteClass(name: string): ClassDescriptor {
  return {
    ...{ name, maxLength: SITE_CLASS_LENGTH, defaultUacc: 'NONE', posit: name, raclist: 'ALLOWED' },
    ...{ generics: true, defaultCode: 4, mixedCase: false, operations: false },
  };
}

/** A class for each resource type: the site's choice, else those that the options map to it, else a new one. */
export function classFamilies(db: Acf2Database, site: SiteRules, findings: Finding[]): Family[] {
  const families = new Map<string, Family>();
  const firstSets = new Map([...db.all('rule').values()].reverse().map(({ type, place }) => [type, place]));
  const usable = (name: string): boolean => {
    const supplied = SUPPLIED_CLASSES.get(name);
    return supplied
      ? supplied.generics && !supplied.mixedCase && name !== DATASET
      : GROUP_NAME.test(name) && name !== 'USER' && name !== 'GROUP';
  };
  for (const [type, place] of [...firstSets].sort(([left], [right]) => (left < right ? -1 : 1))) {
    if (type === DATA_SETS) continue;
    if (type === 'CMR') {
      findings.push({
        ...place,
        code: 'type',
        message: 'Rules of TYPE(CMR) are dropped: CICS under RACF does not ask for them.',
      });
      continue;
    }
    const chosen = site.classes?.[type];
    if (chosen !== undefined && !usable(chosen))
      refuse(place, 'site', `Class ${chosen} cannot hold the generic profiles of TYPE(${type}).`);
    const named = [
      ...classMaps(db)
        .map(([mask]) => mask)
        .filter((mask) => !isMasked(mask)),
      ...Object.keys(USUAL_TYPES),
    ];
    const mapped = named.filter(
      (name) => typeOfClass(db, name) === type && usable(name) && (type !== 'SAF' || !(name in USUAL_TYPES)),
    );
    const usual = Object.keys(USUAL_TYPES).find((name) => USUAL_TYPES[name] === type);
    for (const name of chosen === undefined && mapped.length > 0
      ? new Set(mapped)
      : [chosen ?? usual ?? `$${type}`]) {
      const other = families.get(name);
      if (other)
        refuse(
          place,
          'site',
          `TYPE(${other.type}) and TYPE(${type}) would both go to class ${name}. Name another in the site's rules.`,
        );
      const supplied = SUPPLIED_CLASSES.get(name);
      if (!supplied)
        findings.push({
          ...place,
          code: 'type',
          message: `TYPE(${type}) goes to the new class ${name}, which its callers must ask for.`,
        });
      families.set(name, { class: name, type, descriptor: supplied ?? siteClass(name) });
    }
  }
  return [...families.values()];
}
