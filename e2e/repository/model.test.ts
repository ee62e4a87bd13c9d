import {
  applySource,
  createLibrary,
  deleteEntity,
  freezeSession,
  getDifference,
  getEntity,
  getReferences,
  Refusal,
  VIEW_CODES,
  type ViewCode,
} from '#contracts';
import { TestSystem } from '#testing';
import { User } from './support';

/** Lines by library, then by entity and key. A freeze copies the whole of it, twice. */
type State = Map<string, Map<string, string>>;

const TEXTS = ['T:A', 'T:B'];
const ELEMENTS = ['E:X', 'E:Y'];
const KEYS = ['100', '200', '300'];

/** The repository as the manual describes it, with no thought for space or time. */
class Naive {
  readonly parents = new Map<string, string | undefined>();
  readonly sessions = new Map<string | undefined, State>([[undefined, new Map()]]);

  above(library: string): string[] {
    const parent = this.parents.get(library);
    return parent === undefined ? [] : [parent, ...this.above(parent)];
  }

  below(library: string): string[] {
    return [...this.parents.keys()].filter((other) => this.above(other).includes(library));
  }

  own(library: string, session?: string): Map<string, string> {
    const state = this.sessions.get(session)!;
    return state.get(library) ?? state.set(library, new Map()).get(library)!;
  }

  /** Each line as its entity, key, library and value. */
  view(library: string, view: ViewCode, session?: string): string[][] {
    const [above, self, below] = [this.above(library), [library], this.below(library)];
    const libraries = {
      C: [self, above],
      A: [self, above],
      U: [self],
      '>': [above],
      '<': [below],
      Z: [self, below],
      I: [self, above, below],
    }[view].flat();
    const all = libraries.flatMap((owner) =>
      [...this.own(owner, session)].map(([id, value]) => [...id.split('/'), owner, value]),
    );
    return all.filter(
      (line, at) =>
        view !== 'C' || all.findIndex((other) => other[0] === line[0] && other[1] === line[1]) === at,
    );
  }

  seen(library: string, id: string, session?: string): string | undefined {
    return this.view(library, 'C', session).find(([entity, key]) => `${entity}/${key}` === id)?.[3];
  }

  /** Whether a library would be left with a line that describes or uses an entity that it cannot see. */
  dangles(library: string, entity: string, session?: string): boolean {
    return [library, ...this.below(library)].some(
      (seer) =>
        !this.seen(seer, `${entity}/`, session) &&
        this.view(seer, 'C', session).some(([owner, , , value]) => owner === entity || value === entity),
    );
  }
}

function generator(seed: number) {
  let state = seed;
  const below = (count: number) => (state = (state * 48_271) % 2_147_483_647) % count;
  return { below, pick: <T>(items: readonly T[]) => items[below(items.length)]! };
}

describe('random writes, deletions and freezes', () => {
  let system: TestSystem;
  let user: User;

  beforeAll(async () => {
    system = await TestSystem.start();
    user = new User(system.url, system.token);
  });

  afterAll(() => system?.stop());

  const outcome = (request: Promise<unknown>) =>
    request.then(
      () => 'done',
      (error) => (error instanceof Refusal ? error.code : Promise.reject(error)),
    );

  /** A definition's value is its name, and a text line's the element that it names. */
  const valueOf = (content?: Record<string, unknown>) =>
    content && String(content.name ?? (content.element ? `E:${content.element}` : '-'));

  async function agree(model: Naive, library: string, view: ViewCode, session?: string) {
    const read = [...TEXTS, ...ELEMENTS].map((entity) =>
      user.call(getEntity, { library, entity, view, session }).then(
        ({ lines }) => lines.map((line) => [entity, line.key, line.library, valueOf(line.content)]),
        (error) => (error.code === 'not-found' ? [] : Promise.reject(error)),
      ),
    );
    const [listed, ...lines] = await Promise.all([user.list({ library, view, session }), ...read]);
    const expected = model.view(library, view, session);
    const where = { library, view, session };
    expect({ where, lines: lines.flat().sort() }).toEqual({ where, lines: expected.sort() });
    const definitions = expected
      .filter(([, key]) => key === '')
      .map(([entity, , owner]) => `${entity!.slice(2)} (${owner})`);
    expect({ where, listed: listed.sort() }).toEqual({ where, listed: definitions.sort() });
    if (view !== 'C' || !model.seen(library, 'E:X/', session)) return;
    const { usedBy } = await user.call(getReferences, { library, entity: 'E:X', session });
    expect(usedBy.map((use) => [use.from, use.key, use.library, use.to]).sort()).toEqual(
      expected.filter((line) => line[3] === 'E:X'),
    );
  }

  it.each([
    ['A', 20_260_101],
    ['B', 77],
  ])('agrees with a naive model in every view, in network %s from seed %i', async (prefix, seed) => {
    const { below, pick } = generator(seed);
    const model = new Naive();
    const outcomes = new Set<string>();
    const anySession = () => pick([undefined, ...model.sessions.keys()]);

    for (let step = 0; step < 260; step += 1) {
      const choice = step === 0 ? 0 : below(100);
      const library = model.parents.size > 0 ? pick([...model.parents.keys()]) : undefined!;
      const session = anySession();
      const frozen = session?.endsWith('H');
      if (choice < 8 && model.parents.size < 5) {
        const code = prefix + model.parents.size;
        await user.call(createLibrary, { library: code, parent: library });
        model.parents.set(code, library);
      } else if (choice < 11 && model.sessions.size < 5 && step > 60) {
        const { session: number } = await user.call(freezeSession, {});
        for (const state of 'HT')
          model.sessions.set(number + state, structuredClone(model.sessions.get(undefined)!));
      } else if (choice < 65) {
        const entity = pick([...TEXTS, ...TEXTS, ...ELEMENTS]);
        const line = TEXTS.includes(entity) && below(3) > 0;
        const [id, value] = line
          ? [`${entity}/${pick(KEYS)}`, pick(ELEMENTS)]
          : [`${entity}/`, `name ${below(3)}`];
        const body = line ? { lines: { [id.slice(4)]: { element: value.slice(2) } } } : { name: value };
        const text = JSON.stringify({
          [entity[0] === 'T' ? 'texts' : 'elements']: { [entity.slice(2)]: body },
        });
        const changes = model.seen(library, id, session) !== value;
        const expected = frozen
          ? 'session-frozen'
          : line && changes && !model.seen(library, `${value}/`, session)
            ? 'invalid-source'
            : 'done';
        expect([
          step,
          await outcome(user.call(applySource, { library, session, files: [{ name: 'a', text }] })),
        ]).toEqual([step, expected]);
        if (expected === 'done' && !model.seen(library, `${entity}/`, session))
          model.own(library, session).set(`${entity}/`, '-');
        if (expected === 'done' && changes) model.own(library, session).set(id, value);
        outcomes.add(`write ${expected}`);
      } else {
        const entity = pick([...TEXTS, ...ELEMENTS, ...ELEMENTS]);
        const key = TEXTS.includes(entity) && below(2) > 0 ? pick(KEYS) : undefined;
        const before = structuredClone(model.sessions.get(session)!);
        const inherited = model.seen(library, `${entity}/${key ?? ''}`, session);
        const doomed = [...model.own(library, session).keys()].filter((id) =>
          id.startsWith(`${entity}/${key ?? ''}`),
        );
        for (const id of doomed) model.own(library, session).delete(id);
        const inUse = doomed.includes(`${entity}/`) && model.dangles(library, entity, session);
        const expected = frozen
          ? 'session-frozen'
          : doomed.length === 0
            ? inherited
              ? 'conflict'
              : 'not-found'
            : inUse
              ? 'in-use'
              : 'done';
        if (expected !== 'done') model.sessions.set(session, before);
        expect([
          step,
          await outcome(user.call(deleteEntity, { library, session, entity, kind: key && 'text', key })),
        ]).toEqual([step, expected]);
        outcomes.add(`delete ${expected}`);
      }
      if (step % 5 === 0) await agree(model, pick([...model.parents.keys()]), pick(VIEW_CODES), anySession());
    }

    for (const session of model.sessions.keys()) {
      for (const library of model.parents.keys()) {
        await Promise.all(VIEW_CODES.map((view) => agree(model, library, view, session)));
        const [fromLibrary, fromSession] = [pick([...model.parents.keys()]), anySession()];
        const { changes } = await user.call(getDifference, {
          library,
          session,
          fromLibrary,
          fromSession: fromSession ?? '9999',
        });
        const ids = [...TEXTS, ...ELEMENTS].flatMap((entity) =>
          ['', ...KEYS].map((key) => `${entity}/${key}`),
        );
        const sides = ids.map((id) => [
          id,
          model.seen(fromLibrary, id, fromSession),
          model.seen(library, id, session),
        ]);
        expect(
          changes
            .map((each) => [
              `${each.type}:${each.entity}/${each.key}`,
              valueOf(each.before),
              valueOf(each.after),
            ])
            .sort(),
        ).toEqual(sides.filter(([, from, to]) => from !== to).sort());
      }
    }
    // The run is worth something only if it met every kind of answer.
    expect([model.parents.size, model.sessions.size]).toEqual([5, 5]);
    expect([...outcomes].sort()).toEqual([
      ...['conflict', 'done', 'in-use', 'not-found', 'session-frozen'].map((code) => `delete ${code}`),
      ...['done', 'invalid-source', 'session-frozen'].map((code) => `write ${code}`),
    ]);
  });
});
