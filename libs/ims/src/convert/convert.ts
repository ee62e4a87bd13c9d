import type { ConversionReport, Finding } from '#saf';
import { keyOf, Matrix } from '../smu/matrix';
import { readSmu } from '../smu/read';
import { CAUSES, Comparison } from './compare';
import { parametersOf, writeDeck } from './deck';
import { Plan, type Choices } from './plan';
import { sidesOf } from './sides';
import { everyone, readSite, type Site } from './site';
import { checkSize } from './size';

export interface SmuOptions extends Choices {
  readonly file?: string;
  readonly site?: Site;
}

export interface SmuConversion {
  readonly deck: string;
  /** What IMS must then be started with. */
  readonly parameters: string;
  /** The transactions whose definitions need the site's AOI setting. */
  readonly operators: readonly string[];
  readonly report: ConversionReport;
}

/** Converts SMU input to a RACF deck, runs that, and compares the two. Throws InputError. */
export async function convertSmu(text: string, options: SmuOptions = {}): Promise<SmuConversion> {
  const { file, site = readSite() } = options;
  const { rules, findings } = readSmu(text, file);
  const matrix = new Matrix(rules);
  checkSize(matrix, site, options);
  const plan = new Plan(matrix, site, options);
  const deck = writeDeck(plan);
  const sides = sidesOf(plan, deck);
  const { differences, requests } = await new Comparison(plan, sides).run();
  const placed = <T extends { readonly line?: number }>(each: T): T =>
    each.line === undefined ? each : { ...each, file };
  const parameters = parametersOf(plan).join(',');
  return {
    deck,
    parameters,
    operators: [...plan.operators],
    report: {
      counts: {
        rules: rules.length,
        users: plan.users.size + plan.standIns.size,
        profiles: plan.profiles.size,
        requests,
      },
      findings: [
        ...[...findings, ...plan.findings]
          .map(placed)
          .sort((left, right) => (left.line ?? 0) - (right.line ?? 0)),
        ...generalFindings(plan, deck),
        {
          code: 'parameters',
          message: `IMS must be cold started with ${parameters}. The head of the deck lists the changes to its definition.`,
        },
      ],
      differences: ['widened', 'narrowed'].flatMap((direction) =>
        differences.filter((each) => each.direction === direction).map(placed),
      ),
      causes: CAUSES,
      notCompared: notCompared(plan),
    },
  };
}

function generalFindings({ matrix, site, groups }: Plan, deck: string): Finding[] {
  const seen = new Set<string>();
  const inSeveral = new Set(everyone(site.regions).filter((id) => seen.has(id) || !seen.add(id)));
  const unused = [
    ...[...site.passwords.keys()]
      .filter((key) => !matrix.passwords.has(key))
      .map((key) => `a password of ${key}`),
    ...[...site.regions.keys()].filter((agn) => !matrix.agns.has(agn)).map((agn) => keyOf('AGN', agn)),
  ];
  const messages = {
    site: unused.length > 0 && `The site file speaks of what the input lacks: ${unused.join(', ')}.`,
    'several-agns':
      inSeveral.size > 0 &&
      `One region of ${[...inSeveral].join(', ')} may now combine the resources of several AGNs.`,
    grplist:
      groups.size > 0 &&
      "Regions reach their AGN's group only under SETROPTS GRPLIST, which the deck leaves to you.",
    'new-users':
      /^ADDUSER/m.test(deck) &&
      'New users have no password. Give one to each person, and to the user of timed scripts.',
    'terminal-class':
      deck.includes('CLASSACT(TERMINAL)') &&
      'The deck activates class TERMINAL, which puts any profile already in it in force.',
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
}

function notCompared({ matrix, scripts, site }: Plan): string[] {
  return [
    "Profiles and user attributes that RACF has already, the site's exits, and IMS's own default limits on commands.",
    matrix.signOnNodes.size > 0 &&
      'Which terminals must sign on: that moves to the parameters, and not to RACF.',
    'Dynamic terminals, which SMU did not cover and RCF=A does, and transactions that arrive over MSC links.',
    scripts.size > 0
      ? `Timed scripts that do not sign on as ${site.scriptUser}.`
      : 'Timed scripts, since the input names none.',
    matrix.operators.size === 0 &&
      'CMD calls, since the input has no CTRANS. If TRANCMD was on, SMU refused them all, and only AOI1=R keeps it so.',
    matrix.agns.size === 0 && 'Regions, since the input has no AGN.',
  ].filter((text) => text !== false);
}
