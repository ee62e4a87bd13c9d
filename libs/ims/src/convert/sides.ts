import { Database, racfProduct, readDeck, ROOT_GROUP, runDeck, type Hasher } from '#racf';
import type { Host, ImsSystem } from '../checks/system';
import { readParameters } from '../parameters';
import { Matrix } from '../smu/matrix';
import { parametersOf } from './deck';
import type { Plan } from './plan';

const NO_HASHES: Hasher = { hash: () => '', matches: () => false };

/** IMS before the conversion and after it. The later one knows the deck only as RACF's command processor ran it. */
export interface Sides {
  readonly before: ImsSystem;
  readonly after: ImsSystem;
  readonly db: Database;
}

export function sidesOf(plan: Plan, deck: string): Sides {
  const { matrix, site } = plan;
  const db = new Database().initialize();
  const existing = [
    'SETROPTS GRPLIST NOADDCREATOR',
    ...[...site.existingGroups]
      .filter((name) => name !== ROOT_GROUP)
      .map((name) => `ADDGROUP ${name} SUPGROUP(${ROOT_GROUP})`),
    ...[...site.existingUsers].map((id) => `ADDUSER ${id} DFLTGRP(${ROOT_GROUP})`),
  ];
  const outcomes = runDeck(
    db,
    NO_HASHES,
    { id: 'IBMUSER', steward: true },
    readDeck(`${existing.join('\n')}\n${deck}`),
  );
  const failed = outcomes.find(({ code }) => code >= 8);
  if (failed)
    throw new Error(`RACF refuses the converted command ${failed.command}: ${failed.messages.join('; ')}`);

  // A password is given only by someone who knows it, and there are no exits.
  const host: Host = {
    ...racfProduct(db),
    verify: () => Promise.resolve(true),
    matches: () => Promise.resolve(true),
    hasExit: () => false,
    runExit: () => Promise.resolve({ failure: 'is not installed' }),
  };
  // Under SMU, SAF is asked only who may use an AGN, which the site file tells.
  const authorize: Host['authorize'] = ({ user, resource }) => {
    const saf = site.regions.get(resource)?.has(user) ? 0 : 8;
    return { saf, code: saf, reason: 0, step: 'site', user };
  };
  const smu = readParameters('PASSWD=YES TERMNL=YES TRANCMD=YES ISIS=1');
  return {
    db,
    before: { parameters: smu, matrix, host: { ...host, authorize } },
    after: { parameters: readParameters(parametersOf(plan).join(',')), matrix: new Matrix(), host },
  };
}
