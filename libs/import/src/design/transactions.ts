import { ACTIONS, type Content, type PermittedValue } from '#model';
import { defined, type DraftLine, type DraftStructure } from '../draft';
import type { Block } from './blocks';
import { plainValue, VALUE, type Listing } from './listing';

const PRESENCE: Readonly<Record<string, string>> = { O: 'required', I: 'forbidden' };
const CLASSES: Readonly<Record<string, string>> = {
  ALPHABETIC: 'alphabetic',
  'ALPHABETIC-LOWER': 'lower',
  'ALPHABETIC-UPPER': 'upper',
  NUMERIC: 'numeric',
  LEADING: 'leading-blanks',
  ALL: 'any-blanks',
};
const TESTS: Readonly<Record<string, string>> = { '=': 'equal', '>': 'greater', '<': 'less' };
const SUBSCRIPTS = String.raw`(?: \( [^()]* \))?`;

/** Puts on a transaction file's segments the rules that its functions 33 to 73 apply. */
export function addTransactionRules(
  file: string,
  { segments }: DraftStructure,
  blocks: readonly Block[],
  listing: Listing,
): void {
  const specifics = segments.filter(({ code }) => code !== '00');
  const [rules = ''] = listing.find('^05 GR-TAB\\n((?:10 .*\\n)+)') ?? [];
  [...rules.matchAll(/VALUE .(\w{6})/g)].forEach(([, letters = ''], at) => {
    if (/[OI]/.test(letters)) Object.assign(specifics[at]?.keys ?? {}, { action: byAction(letters) });
  });
  const [element, arms = ''] =
    listing.find(`^EVALUATE (?:1-)?${file}00-(\\w+) (WHEN .* TO I02) WHEN OTHER`) ?? [];
  const values = [...arms.matchAll(new RegExp(`WHEN (${VALUE}) MOVE (\\d) TO I02`, 'g'))].map(
    ([, value = '', rank]) => [ACTIONS[Number(rank) - 1] ?? '', plainValue(value)] as const,
  );
  if (element !== undefined && segments[0])
    segments[0].keys.action = { element, ...Object.fromEntries(values) };

  const sentencesOf = (code: RegExp): string[] =>
    blocks.filter((block) => code.test(block.code)).flatMap((block) => block.body.map(({ text }) => text));
  const updates = sentencesOf(/^73\d\d$/);
  for (const segment of segments) {
    const checks = sentencesOf(new RegExp(`^45${segment.code}$`));
    for (const line of segment.lines.filter(({ name }) => name !== 'FILLER')) {
      const state = `PR-${segment.code}-${line.name}`;
      const [letters = ''] = listing.find(`^10 EN-${segment.code}${line.name} .* VALUE .(\\w{6})`) ?? [];
      if (/[OI]/.test(letters))
        line.keys.presence = /^(.)\1+$/.test(letters) ? PRESENCE[letters.charAt(0)] : byAction(letters);
      const own = checks.find((text) =>
        new RegExp(`^(?:PERFORM VARYING .*)?IF ${state} = .1. .* TO ${state} `).test(text),
      );
      if (own !== undefined) addChecks(line, own);
      line.keys.update = updatesOf(
        `(?:1-)?${file}${segment.code}-${line.name}`,
        segment.code,
        line.name,
        updates,
      );
    }
  }
}

function byAction(letters: string): Content {
  return defined(Object.fromEntries(ACTIONS.map((action, at) => [action, PRESENCE[letters.charAt(at)]])));
}

function updatesOf(
  name: string,
  ownSegment: string,
  ownElement: string,
  sentences: readonly string[],
): Content[] {
  const pattern = new RegExp(
    `(MOVE|ADD|SUBTRACT) ${name}${SUBSCRIPTS} (?:TO|FROM) 2-(\\w\\w)(\\d\\d)-(\\w+)`,
  );
  return sentences.flatMap((text) => {
    const [, verb, file, segment, element] = pattern.exec(text) ?? [];
    const mode = verb === 'MOVE' ? (text.startsWith('IF PR-') ? undefined : 'always') : verb?.toLowerCase();
    return verb === undefined
      ? []
      : defined({
          file,
          segment: segment === ownSegment ? undefined : segment,
          element: element === ownElement ? undefined : element,
          mode,
        });
  });
}

/** From the one sentence that checks an element. */
function addChecks(line: DraftLine, text: string): void {
  const word =
    /REPLACING (LEADING|ALL) SPACE BY ZERO/.exec(text) ?? / NOT (ALPHABETIC\S*|NUMERIC) MOVE .4. /.exec(text);
  line.keys.class = CLASSES[word?.[1] ?? ''];
  const tested = /IF NOT \( (.*) \) MOVE .5. TO /.exec(text);
  const called = /(?:MOVE \S+(?: \( [^()]* \))? TO (\S+) )?MOVE \S+ TO EN-PRE PERFORM F(\w+) /.exec(text);
  const area =
    called && text.includes(`EN-PRE TO PR-`) && !called[1]?.startsWith('PR-') ? called[1] : undefined;
  const routine = called ? [defined({ test: 'perform', field: area, routine: called[2] })] : [];
  const tests = termsOf(tested?.[1] ?? '').map(({ join, term }) =>
    defined({ join: join === 'OR' ? 'or' : undefined, ...testOf(term, line, text) }),
  );
  line.keys.checks =
    called && tested && called.index > tested.index ? [...tests, ...routine] : [...routine, ...tests];
}

/** A condition, cut at each AND and OR outside parentheses. */
function termsOf(condition: string): { join?: string; term: string }[] {
  const terms: { join?: string; term: string }[] = [];
  let depth = 0;
  for (const [word] of condition.matchAll(new RegExp(VALUE, 'g'))) {
    const last = terms.at(-1);
    if (depth === 0 && (word === 'AND' || word === 'OR')) terms.push({ join: word, term: '' });
    else if (last) last.term = `${last.term} ${word}`.trimStart();
    else terms.push({ term: word });
    depth += Number(word === '(') - Number(word === ')');
  }
  return terms;
}

function testOf(term: string, line: DraftLine, sentence: string): Content {
  const [, table, within] = /^I(\w{4})R (NOT )?> I\w{4}L$/.exec(term) ?? [];
  if (table !== undefined) {
    const element = new RegExp(`OR (?:1-)?${table}-(\\w+) `).exec(sentence)?.[1];
    return {
      not: within ? undefined : true,
      test: 'table',
      file: table.slice(0, 2),
      segment: table.slice(2),
      element: element === line.name ? undefined : element,
    };
  }
  const [, outside, list] = /^(NOT )?\( (.*) \)$/.exec(term) ?? [];
  if (list !== undefined) {
    const each = list.matchAll(
      new RegExp(`(?:= (${VALUE})|NOT < (${VALUE}) AND .*? NOT > (${VALUE}))(?: OR |$)`, 'g'),
    );
    line.values = [...each].map(([, one, from = '', to = '']): PermittedValue =>
      one === undefined ? { from: plainValue(from), to: plainValue(to) } : { from: plainValue(one) },
    );
    return { not: outside ? true : undefined, test: 'values' };
  }
  const [, not, relation = '', other = ''] =
    new RegExp(`^\\S+${SUBSCRIPTS} (NOT )?([=<>]) (.*)$`).exec(term) ?? [];
  const plain = /^(?:['"]|-?[\d.]+$)/.test(other);
  return {
    not: not ? true : undefined,
    test: TESTS[relation],
    value: plain ? plainValue(other) : undefined,
    field: plain ? undefined : other,
  };
}
