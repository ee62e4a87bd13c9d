import { LOG_STREAMS, logResource, Refusal } from '#contracts';
import {
  assumeOptions,
  DATASET,
  highestCode,
  loadUnload,
  readDeck,
  runDeck,
  type Clash,
  type Database,
  type IssuerName,
  type Unload,
} from '#racf';
import { heldLevel, libraryCodes } from '#saf';
import { Hashing } from '../sign-on/hashing';
import type { Realm } from './realm';

export interface Importing {
  readonly unload: Unload;
  readonly issuer: IssuerName;
  readonly created: boolean;
  readonly replace?: boolean;
  /** SETROPTS commands. */
  readonly options?: string;
}

/** Loads an unload and sets its options. It is to be run in a trial, since it may refuse halfway. */
export function load(realm: Realm, importing: Importing): { clashes: Clash[]; notes: string[] } {
  const { db } = realm;
  const { unload, issuer, created, replace, options = '' } = importing;
  const importer = issuer.steward ? undefined : db.users.get(issuer.id);
  const libraries = importer ? librariesIn(realm, unload) : [];
  const before = importer && footing(realm, importer.id, libraries);
  const deck = readDeck(options);
  const setOptions = (): ReturnType<typeof runDeck> => runDeck(db, new Hashing(), issuer, deck);

  // Data set names are read by EGN, and the other options may name classes that only the unload defines.
  const egn = db.trial(() => {
    if (created) assumeOptions(db);
    setOptions();
    return db.options.egn ?? false;
  }).result;
  const spare = importer ? [importer.id, ...importer.connections.map(({ group }) => group)] : [];
  const clashes = loadUnload(db, unload, { replace, spare, egn });
  const invented = created ? assumeOptions(db) : [];
  const outcomes = setOptions();
  const wrong = outcomes.find(({ verb, code }) => code >= 8 || (verb !== 'SETROPTS' && code === 0));
  if (wrong) {
    const why = highestCode([wrong]) >= 8 ? wrong.messages.join('; ') : 'only SETROPTS belongs there';
    throw new Refusal('invalid-source', `Nothing was imported. Line ${wrong.line} of the options: ${why}.`);
  }
  if ((db.options.egn ?? false) !== egn)
    throw new Refusal(
      'invalid-source',
      'Nothing was imported. Give EGN or NOEGN in a SETROPTS command of its own.',
    );
  if (importer && before) refuseLockOut(realm, importer.id, libraries, before);
  const warnings = outcomes
    .filter(({ code }) => code > 0)
    .map(({ line, messages }) => `Line ${line} of the options: ${messages.join('; ')}`);
  return { clashes, notes: [...notesOn(db, importing, invented), ...warnings] };
}

function notesOn(db: Database, { unload, created }: Importing, invented: readonly string[]): string[] {
  const classes = [...new Set(unload.profiles.map((profile) => profile.class))].sort();
  const idle = classes.filter((name) => !db.classes.get(name)?.active && name !== 'GLOBAL');
  const waiting = classes.filter((name) => db.profilesOf(name).held.size > 0);
  const labelled = [...unload.users, ...unload.profiles].filter(
    ({ seclabel, seclevel }) => seclabel ?? seclevel,
  ).length;
  const generics = unload.profiles.filter((profile) => profile.class === DATASET && profile.generic);
  const notes = [
    created &&
      'An unload holds no system options. Unless the options given say otherwise: EGN and GRPLIST are on, every class with profiles is active with generics, and those that need it are RACLISTed.',
    db.options.egn &&
      generics.some(({ name }) => name.endsWith('*')) &&
      !generics.some(({ name }) => name.includes('**')) &&
      'No data set profile holds **. If the site runs with NOEGN, import again with SETROPTS NOEGN among the options.',
    'An unload holds no passwords: its users cannot sign on until they are given one.',
    invented.length > 0 &&
      `These classes were not known, and now have CDT profiles that allow any name: ${invented.join(', ')}.`,
    idle.length > 0 && `These classes are not active, so their profiles decide nothing: ${idle.join(', ')}.`,
    waiting.length > 0 && `These classes await a SETROPTS RACLIST REFRESH: ${waiting.join(', ')}.`,
    (labelled > 0 || classes.includes('SECLABEL') || classes.includes('SECDATA')) &&
      `Security labels, levels and categories are kept, but not enforced. ${labelled} user(s) and profile(s) have a label or a level.`,
  ];
  return notes.filter((note) => typeof note === 'string');
}

/** Libraries whose levels the unload could touch. A generic profile is stood for by the codes that it could match. */
function librariesIn(realm: Realm, { profiles }: Unload): string[] {
  const className = realm.interfaceOf('pacbase').class ?? '';
  const all = [
    ...realm.db.profilesOf(className).current.values(),
    ...profiles.filter((profile) => profile.class === className),
  ];
  return [...new Set(['$$$', 'DEV', ...all.map(({ name }) => name.slice(1).replace(/[*%]/g, 'X') || 'X')])];
}

/** What the importer needs in order to go on working, each as a number that must not fall. */
function footing(realm: Realm, user: string, libraries: readonly string[]): Map<string, number> {
  const saf = (className: string, resource: string): number =>
    realm.product.authorize({ user, class: className, resource, access: 'READ' }).saf;
  const level = (library: string): number =>
    heldLevel(realm.product, realm.interfaceOf('pacbase'), user, libraryCodes(library)).level;
  return new Map([
    ['the right to sign on (PACWORKS in class APPL)', Number(saf('APPL', 'PACWORKS') !== 8)],
    ...LOG_STREAMS.map(
      (stream) =>
        [`the right to read the ${stream} log`, Number(saf('LOGSTRM', logResource(stream)) === 0)] as const,
    ),
    ...libraries.map(
      (library) =>
        [`a level on ${library === '$$$' ? 'all libraries' : `library ${library}`}`, level(library)] as const,
    ),
  ]);
}

/** A REFRESH is bound to come, so what it would bring counts too. */
function refuseLockOut(
  realm: Realm,
  user: string,
  libraries: readonly string[],
  before: ReadonlyMap<string, number>,
): void {
  const { db } = realm;
  const later = db.trial(() => {
    for (const className of Object.keys(db.options.raclist)) db.release(className);
    return footing(realm, user, libraries);
  }).result;
  const now = footing(realm, user, libraries);
  const lost = [...before]
    .filter(([what, had]) => Math.min(now.get(what) ?? 0, later.get(what) ?? 0) < had)
    .map(([what]) => what);
  if (lost.length > 0)
    throw new Refusal('conflict', `Nothing was imported, because ${user} would lose ${lost.join(', ')}.`, {
      lost,
    });
}
