import { Database, readDeck, runDeck, type Hasher, type Profile } from '#racf';
import type { AuthRequest } from '#saf';

export const CLASS = 'XFACILIT';
export const USERS = 1000;
export const GROUPS = 100;

/** `prefix` names end in one star, which casbin's quickest matcher also takes. `mixed` has every kind of wildcard. */
export type Shape = 'prefix' | 'mixed';

export type Request = Pick<AuthRequest, 'user' | 'class' | 'resource' | 'access'>;

const NO_SECRETS: Hasher = { hash: () => '', matches: () => false };

export const userName = (number: number): string => `U${number}`;
export const groupOf = (number: number): string => `G${number % GROUPS}`;

/** A profile's name, and a resource that it covers. */
export function namesOf(shape: Shape, number: number): readonly [profile: string, resource: string] {
  const department = `DEPT${String(number % 997).padStart(3, '0')}`;
  const application = `APP${String(number).padStart(7, '0')}`;
  const resource = `${department}.${application}.PROD.DATA`;
  const patterns = [
    `${department}.${application}.*`,
    `${department}.${application}.**`,
    `${department}.${application}*`,
    `${department}.${application}.%%%%.DATA`,
    `*.${application}.PROD.*`,
    `${department}.**.${application}.PROD.DATA`,
  ];
  return [patterns[shape === 'prefix' ? 0 : number % patterns.length] ?? '', resource];
}

export function setUpDeck(): string {
  return [
    `SETROPTS GRPLIST NOADDCREATOR CLASSACT(${CLASS}) GENERIC(${CLASS})`,
    ...Array.from({ length: GROUPS }, (_, group) => `ADDGROUP ${groupOf(group)}`),
    ...Array.from({ length: USERS }, (_, user) => `ADDUSER ${userName(user)} DFLTGRP(${groupOf(user)})`),
  ].join('\n');
}

export function run(db: Database, deck: string): void {
  const failed = runDeck(db, NO_SECRETS, { id: 'BENCH', steward: true }, readDeck(deck)).find(
    ({ code }) => code > 0,
  );
  if (failed) throw new Error(failed.messages.join('\n'));
}

/** Each profile permits one group. They are parsed from JSON, as the service reads them from its database. */
export function databaseOf(shape: Shape, profiles: number): Database {
  const db = new Database().initialize();
  run(db, setUpDeck());
  for (let number = 0; number < profiles; number += 1) {
    const [name] = namesOf(shape, number);
    const access = [{ id: groupOf(number), level: 'READ' }];
    const profile = {
      class: CLASS,
      name,
      generic: true,
      owner: 'SYS1',
      created: db.today,
      uacc: 'NONE',
      access,
    };
    db.setProfile(JSON.parse(JSON.stringify(profile)) as Profile);
  }
  run(db, `SETROPTS RACLIST(${CLASS})`);
  return db;
}

/** Spread evenly over all the profiles, so that no cache holds them. Every other one is allowed. */
export function requestsOf(shape: Shape, profiles: number, count: number): Request[] {
  let seed = 12_345;
  const random = (below: number): number => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const requests = Array.from({ length: count }, (_, index) => {
    const number = random(profiles);
    const user = userName(random(USERS / GROUPS) * GROUPS + ((number + (index % 2)) % GROUPS));
    return { user, class: CLASS, resource: namesOf(shape, number)[1], access: 'READ' };
  });
  return JSON.parse(JSON.stringify(requests)) as Request[];
}
