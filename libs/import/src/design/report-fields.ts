import type { Content } from '#model';
import { defined } from '../draft';
import type { Block } from './blocks';
import type { Listing } from './listing';

const CENTURIES = ['fixed-century', 'low-years-19', 'low-years-20'];
const ARITHMETIC: Readonly<Record<string, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
};
/** Text that stays inside one statement. */
const PHRASE = String.raw`((?:(?!\b(?:MOVE|COMPUTE|PERFORM|END-IF)\b(?!-)).)+?)`;

type Form = readonly [pattern: string, step: (groups: readonly string[]) => Content];

/** What each operation generates for a field, whose name stands for `@`. */
const FORMS: readonly Form[] = [
  [
    String.raw`MOVE .(\w\w)(\d). TO DAT-REQUEST MOVE ${PHRASE} TO DAT-IN.*? MOVE DAT-OUT \S+ TO @`,
    ([formats, rule, source]) => ({ operation: CENTURIES[Number(rule)], formats, source }),
  ],
  [
    String.raw`MOVE ${PHRASE} TO DAT6(C?)(?: \(1:\))? MOVE DAT6(\d)C? .*? MOVE DAT8C? TO @`,
    ([source, long, first]) => ({
      operation: long
        ? first === '1'
          ? 'long-date'
          : 'swapped-long-date'
        : first === '1'
          ? 'date'
          : 'inverted-date',
      source,
    }),
  ],
  [
    String.raw`PERFORM VARYING \S+ FROM 1 BY 1 UNTIL \S+ > \S+ OR (\S+) \(\S+\) = (.+?) CONTINUE END-PERFORM IF .*? TO @ END-IF`,
    ([source, sought]) => ({ operation: 'lookup', source, sought }),
  ],
  [
    String.raw`COMPUTE @( ROUNDED)? = ${PHRASE}(?= (?:MOVE|COMPUTE|PERFORM|IF|END-IF|EVALUATE|END-EVALUATE) |\s*$)`,
    ([rounded, source]) => ({ operation: rounded ? 'round' : 'add', source }),
  ],
  [`MOVE ${PHRASE} TO @`, ([source]) => ({ source })],
];

/** A line that prints a sum in place of a field's source. */
export interface Sum {
  readonly category: string;
  readonly rank?: number;
  readonly total: number | 'grand';
  readonly report: string;
  readonly structure: string;
}

/** Reads the statements of one structure's block, field after field. */
export class FieldReader {
  readonly sums: Sum[] = [];
  private rest: string;

  constructor(block: Block | undefined, listing: Listing) {
    const filling =
      block?.body.filter(({ text }) => /(?:TO|COMPUTE) 6-\w{5}-|DAT|^PERFORM VARYING/.test(text)) ?? [];
    this.rest = filling.map(({ tokens }) => `${listing.typed(tokens)} `).join('');
  }

  /** The keys that fill the field of that name, which is the next that the block may fill. */
  read(name: string, totalled: boolean): Content {
    const steps: Content[] = [];
    const arm = String.raw`WHEN CATX = .(\w\w).(?: AND J01 = (\d+))? MOVE ([TG])(\w)(\d\d)-\w+(?: \((\d)\))? TO ${name} `;
    const [arms] = this.take(`EVALUATE TRUE ((?:${arm})+)(?:WHEN OTHER )?`) ?? [];
    for (const [, category = '', rank, kind, report = '', structure = '', level] of arms?.matchAll(
      new RegExp(arm, 'g'),
    ) ?? [])
      this.sums.push({
        category,
        rank: rank === undefined ? undefined : Number(rank),
        total: kind === 'G' ? 'grand' : Number(level),
        report,
        structure,
      });
    for (let step = this.step(name); step; step = this.step(name)) {
      steps.push(step);
      this.take('END-EVALUATE ');
    }
    const [first = {}, ...then] = totalled || arms !== undefined ? asTotal(steps) : steps;
    return { ...first, then };
  }

  private step(name: string): Content | undefined {
    for (const [pattern, step] of FORMS) {
      const body = pattern.replace('@', `${name}(?![\\w-])`);
      const plain = this.take(`${body} `);
      if (plain) return defined(step(plain));
      const [condition, ...groups] = this.take(`IF ${PHRASE} ${body} END-IF `) ?? [];
      if (condition !== undefined) return defined({ ...step(groups), condition });
    }
    return undefined;
  }

  private take(pattern: string): string[] | undefined {
    const match = new RegExp(`^${pattern}`).exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match?.slice(1);
  }
}

/** A total takes a plain source, so a calculation goes on in a step of its own. */
function asTotal([first, ...rest]: readonly Content[]): Content[] {
  const [, source, sign = '', more] =
    (first?.operation === 'add' && /^([^()]+?|[^()]*\([^()]*\)) ([+*/-]) (.*)$/.exec(String(first.source))) ||
    [];
  const continued = more === undefined ? [] : [{ operation: ARITHMETIC[sign], source: more }];
  return [{ ...first, operation: 'total', source: source ?? first?.source }, ...continued, ...rest];
}
