import { CarlaError } from '#carla';
import type { OperandReader } from './operands';
import type { Domain, Template, Test } from './standard';

export const TEST_VERBS = ['TEST', 'GOAL'];
const STATED = ['COMPLIANT', 'NONCOMPLIANT', 'N/A'] as const;
const COUNT_RELATIONS = ['=', '<>', '<', '<=', '>', '>='];
const MAX_DEPTH = 20;

/** Reads what follows TEST. `outer` is the test in whose OTHERWISE it stands. */
export function readTest(
  reader: OperandReader,
  domain: Domain,
  outer?: { readonly type: string; readonly kind: Test['kind']; readonly depth: number },
): Test {
  const { tokens } = reader;
  const { text: name, line } = reader.name();
  const depth = (outer?.depth ?? 0) + 1;
  if (depth > MAX_DEPTH) throw new CarlaError(line, `Tests are nested at most ${MAX_DEPTH} deep`);
  const words = { DESCRIPTION: reader.text, ADVICE: reader.text };
  if (tokens.takes('ASSERT')) {
    const given = reader.keywords('ASSERT', words, TEST_VERBS);
    return { kind: 'assert', name, description: given.DESCRIPTION, advice: given.ADVICE, mend: [] };
  }

  const type = reader.type().text;
  if (!domain.selects.has(type)) throw new CarlaError(line, `The domain ${domain.name} has no type ${type}`);
  const asked = tokens.takes('(')
    ? ({ kind: 'each', condition: reader.condition(type) } as const)
    : readCount(reader);
  if (outer && (outer.kind !== asked.kind || (asked.kind === 'each' && outer.type !== type)))
    throw new CarlaError(line, `A test in OTHERWISE must test what the test around it does`);

  const nested = (): Test => {
    if (!TEST_VERBS.some((verb) => tokens.takes(verb))) tokens.wanted('UNDECIDED or TEST');
    return readTest(reader, domain, { type, kind: asked.kind, depth });
  };
  const given = reader.keywords(
    'TEST',
    {
      ...words,
      COMPLIANT: () => true,
      NONCOMPLIANT: () => true,
      'N/A': () => true,
      MEND: (): Template[] => reader.several(() => reader.template(asked.kind === 'each' ? type : undefined)),
      OTHERWISE: (): 'UNDECIDED' | Test[] =>
        tokens.sees('UNDECIDED', 1)
          ? reader.one(() => tokens.value().text as 'UNDECIDED')
          : reader.several(nested),
    },
    outer ? TEST_VERBS : [],
  );
  const [stated = 'COMPLIANT', second] = STATED.filter((each) => given[each]);
  if (second) throw new CarlaError(line, `A test states one result, not ${stated} and ${second}`);
  const { DESCRIPTION: description, ADVICE: advice, MEND: mend = [], OTHERWISE: otherwise } = given;
  return { ...asked, name, type, stated, otherwise, description, advice, mend };
}

function readCount({ tokens }: OperandReader): { kind: 'count'; relation: string; count: number } {
  const relation =
    COUNT_RELATIONS.find((each) => tokens.takes(each)) ??
    tokens.wanted('A clause in parentheses, or a count');
  const { text, line } = tokens.word('A count');
  if (!/^\d{1,15}$/.test(text)) throw new CarlaError(line, `A count is a number, not ${text}`, 'PWC0005');
  return { kind: 'count', relation, count: Number(text) };
}

/** A test's name, and those of the tests inside it. */
export function namesIn(test: Test): string[] {
  const inner = test.kind !== 'assert' && typeof test.otherwise === 'object' ? test.otherwise : [];
  return [test.name, ...inner.flatMap(namesIn)];
}
