import { validateSync } from 'class-validator';
import fc from 'fast-check';
import { check, Flag, Nested, Text, Whole } from '../src';
import { isPlainlyValid } from '../src/valid';

class Inner {
  @Text({ pattern: /^[A-Z]+$/, maxLength: 2 }) code!: string;
}

class Base {
  @Whole({ maximum: 4 }) level!: number;
}

class Outer extends Base {
  @Text({ optional: true, list: true, maxItems: 2, oneOf: ['A', 'B'] }) words?: string[];
  @Nested(Inner, { optional: true }) one?: Inner;
  @Nested(Inner, { optional: true, list: true }) many?: Inner[];
  @Flag({ optional: true }) flag?: boolean;
}

it('the quick test of a message agrees with class-validator', () => {
  const wrong = fc.constantFrom<unknown>(
    null,
    5,
    -1,
    1.5,
    'a',
    'ABC',
    [],
    [[]],
    ['C'],
    ['A', 'A', 'A'],
    {},
    [{}],
    { code: 'a' },
    [{ code: 'A' }, 1],
  );
  const mostly = (right: unknown) =>
    fc.oneof({ arbitrary: fc.constantFrom(right, undefined, right), weight: 5 }, wrong);
  const inner = { code: 'AB' };
  const plain = fc.record({
    level: mostly(2),
    words: mostly(['A']),
    one: mostly(inner),
    many: mostly([inner]),
    flag: mostly(true),
  });
  const seen = new Set<boolean>();
  fc.assert(
    fc.property(plain, (given) => {
      const { message } = check(Outer, given, 'drop');
      const valid = validateSync(message, { forbidUnknownValues: false }).length === 0;
      seen.add(valid);
      expect(isPlainlyValid(message)).toBe(valid);
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(seen.size).toBe(2);
});
