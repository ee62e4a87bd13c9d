import { ALL_AUDIT, ALL_EVENTS, check, DsmsSubject, needsOf, propertiesOf, VISIBILITY } from '../src';

it('has a rule of visibility for each event, and for nothing else', () => {
  expect([...VISIBILITY.keys()].sort()).toEqual(ALL_EVENTS.map(({ subject }) => subject).sort());
});

it('shows nobody an event that has no rule, or an audit record', () => {
  for (const type of ['pacworks.event.v1.repository.thing.done', ...ALL_AUDIT.map(({ subject }) => subject)])
    expect(needsOf({ type, data: { library: 'DEV' } })).toBeUndefined();
});

// A library that an event lacks would turn into the general level.
it.each(ALL_EVENTS.map((type) => [type.subject, type] as const))(
  'the rule of %s rests on members that it always has',
  (type, { data }) => {
    const always = [...propertiesOf(data)].filter(([, { optional }]) => !optional);
    const read: string[] = [];
    const sample = new Proxy(Object.fromEntries(always.map(([name]) => [name, 'A'])), {
      get: (target, name: string) => (read.push(name), target[name]),
    });
    const needs = needsOf({ type, data: sample });
    expect(needs.length).toBeGreaterThan(0);
    expect(read.filter((name) => name !== 'subsidiary' && !always.some(([each]) => each === name))).toEqual(
      [],
    );
    for (const need of needs)
      if ('dsms' in need) expect(check(DsmsSubject, need.dsms, 'refuse').problems).toEqual([]);
  },
);
