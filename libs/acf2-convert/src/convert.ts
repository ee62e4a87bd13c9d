import { DATA_SETS, listOf, type Acf2Database } from '#acf2';
import type { ConversionReport, Finding, Place } from '#saf';
import { classFamilies, READ_ONLY } from './classes';
import { CAUSES } from './compare/causes';
import { Comparison } from './compare/compare';
import { RacfSide } from './compare/racf-side';
import { writeDeck, type Deck, type Material } from './deck/deck';
import { load, type Source } from './load';
import { dataSetsOf } from './names/families';
import { Population } from './population';
import type { SiteRules } from './site';
import { translate, type Choices } from './translate';

export interface ConvertOptions extends Choices, Pick<Material, 'newPassword' | 'progress'> {
  readonly site?: SiteRules;
  readonly now?: Date;
}

export interface Conversion {
  readonly deck: string;
  readonly report: ConversionReport;
}

/** Converts ACF decks and listings to a RACF deck, runs that, and compares the two. Throws ConversionError. */
export function convert(sources: readonly Source[], options: ConvertOptions = {}): Conversion {
  const material = materialOf(sources, options);
  const deck = writeDeck(material);
  return { deck: `${deck.commands.join('\n')}\n`, report: reportOn(material, deck) };
}

export function materialOf(sources: readonly Source[], options: ConvertOptions): Material {
  const { site = {}, now = new Date(), keepModes } = options;
  const findings: Finding[] = [];
  // $MODE counts only in mode RULE, so that is what an input without options is taken to mean.
  const first = [
    site.uid && `INSERT FDR UID(${site.uid.join(' ')})`,
    keepModes && 'CHANGE OPTS MODE(RULE)',
  ].filter(Boolean);
  const source = load(
    sources,
    { name: "the site's rules", text: ['SET CONTROL(GSO)', ...first].join('\n') },
    now,
    findings,
  );
  const people = new Population(source);
  const classes = classFamilies(source, site, findings);
  return {
    ...options,
    source,
    people,
    classes,
    site,
    findings,
    translation: translate(source, people, options, findings),
  };
}

export function reportOn(material: Material, { commands, extras }: Deck): ConversionReport {
  const { source, people, findings, classes } = material;
  const racf = new RacfSide(commands, people, source.now());
  const comparison = new Comparison(material, racf, extras);
  // Without logonids nothing is compared, but the deck must still run.
  for (const first of people.size > 0 ? [] : racf.qualifiers)
    racf.withProfiles(dataSetsOf(first), () => undefined);
  const { differences, requests, names, givenUp } = people.size > 0 ? comparison.run() : comparison;
  if (givenUp.has('write'))
    findings.push({
      code: 'write',
      message:
        'WRITE becomes UPDATE. Everywhere, that narrows a request for CONTROL, which some VSAM processing makes.',
    });
  if (givenUp.has('allow')) {
    const which = READ_ONLY.filter((name) => classes.some((each) => each.class === name)).join(', ');
    findings.push({
      code: 'allow',
      message: `ALLOW becomes READ. In ${which}, that narrows the higher levels, for which nothing asks.`,
    });
  }
  const byPlace = (left: Place, right: Place): number =>
    Number(left.file === undefined) - Number(right.file === undefined) ||
    (left.file ?? '').localeCompare(right.file ?? '') ||
    (left.line ?? 0) - (right.line ?? 0);
  return {
    counts: {
      ...{ ruleSets: source.all('rule').size, logonids: people.size, groups: racf.db.groups.size - 1 },
      profiles: commands.filter((text) => /^(ADDSD|RDEFINE)/.test(text)).length,
      ...{ commands: commands.filter((text) => !text.startsWith(' ')).length, names, requests },
    },
    findings: findings.sort(byPlace),
    differences: [
      ...differences.filter(({ direction }) => direction === 'widened'),
      ...differences.filter(({ direction }) => direction === 'narrowed'),
    ],
    causes: CAUSES,
    notCompared: [
      ...notCompared(source, people),
      ...[...extras].flatMap(([name, profiles]) =>
        classes.some((each) => each.class === name)
          ? `${profiles.join(', ')} in class ${name}: these stand for fields of logonids, and not for rules.`
          : [],
      ),
    ],
  };
}

function notCompared(db: Acf2Database, people: Population): string[] {
  if (people.size === 0)
    return [
      "Anyone's access: the input has no logonids. Each UID mask and role has an empty group, whose DATA names it.",
      'RACF takes the highest of the groups of a user, so one whom an earlier entry prevents needs an entry of its own. Only logonids tell who that is.',
    ];
  const hasRules = (type: string): boolean => [...db.all('rule').values()].some((set) => set.type === type);
  return [
    db.options('MAINT').length > 0 && 'The programs of MAINT records, which lose their freedom from rules.',
    listOf(db.option('SECVOLS'), 'VOLMASK').length > 0 &&
      'Data sets on the volumes of SECVOLS, which RACF checks by their own names.',
    ['LINKLST', 'LINKLIST'].some((id) => db.option(id).LIBRARY) &&
      hasRules(DATA_SETS) &&
      'Programs from the libraries of LINKLST, which no longer count as SYS1.LINKLIB.',
    hasRules('CMR') && 'Resources of TYPE(CMR).',
  ].filter((text) => typeof text === 'string');
}
