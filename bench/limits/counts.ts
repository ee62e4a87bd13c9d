import {
  createDsmsObject,
  createLibrary,
  createSubscriber,
  createUser,
  FEED_PATH,
  freezeSession,
  signOn,
  startConversation,
  updateDsmsPart,
} from '#contracts';
import type { BenchSystem } from '../support/system';

/** `add` makes one more of the things counted. It succeeds `most` times, and the next refusal must match `says`. */
export type Count = readonly [
  limit: string,
  most: number,
  add: (system: BenchSystem, at: number) => Promise<unknown>,
  says: RegExp,
];

/** A reply that nothing refers to would be closed by the garbage collector. */
const feeds: Response[] = [];

export const COUNTS: readonly Count[] = [
  [
    'Libraries nested nine deep',
    9,
    ({ client }, at) =>
      client.call(createLibrary, { library: `L${at}X`, parent: at > 0 ? `L${at - 1}X` : undefined }),
    /9|nine/,
  ],
  [
    "A change's 16 users",
    16,
    async ({ client }, at) => {
      const collection = 'changes';
      if (at === 0) await client.call(createDsmsObject, { collection, fields: { title: 'Many users' } });
      await client.call(createUser, { user: `MANY${at}` });
      const lines = [{ fields: { user: `MANY${at}` } }];
      await client.call(updateDsmsPart, { collection, id: '1', part: 'users', lines });
    },
    /16 users/,
  ],
  [
    "A user's 20 conversations",
    20,
    ({ client }) => client.call(startConversation, { library: 'DEV', dialog: 'DO' }),
    /20/,
  ],
  [
    "A user's 20 event feeds",
    20,
    async ({ url, token }) => {
      const reply = await fetch(url + FEED_PATH, { headers: { authorization: `Bearer ${token}` } });
      if (!reply.ok) throw new Error(await reply.text());
      feeds.push(reply);
    },
    /20 for one user/,
  ],
  [
    '20 failed sign-ons',
    20,
    ({ client }) =>
      client.call(signOn, { user: 'NOBODY', password: 'not this one' }).catch((error: unknown) => {
        if (!String(error).includes('is wrong')) throw error;
      }),
    /Too many sign-ons/,
  ],
  [
    "A user's 50 subscribers",
    50,
    ({ client }, at) => client.call(createSubscriber, { name: `s${at}`, days: 1 }),
    /50 subscribers/,
  ],
  [
    '9,997 sessions, from the last two',
    2,
    async (system, at) => {
      if (at === 0)
        await system.sql((database) => database.query('UPDATE repository.timeline SET session = 9996'));
      await system.client.call(freezeSession, {});
    },
    /Every session number/,
  ],
];
