import type { Random } from './random';

type Line = string | { readonly type?: string; readonly condition?: string; readonly do?: string };

interface Block {
  readonly title: string;
  readonly level: number;
  readonly type: string;
  readonly condition?: string;
  lines?: Record<number, Line>;
}

interface Placed {
  readonly code: string;
  readonly block: Block;
  /** The levels of the blocks around it, and its own. */
  readonly levels: readonly number[];
}

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const ROUTINES = ['95', '96'];
const TITLES = [
  'Price the order',
  'Apply the discount',
  'Count what is late',
  'Check the limit',
  "Find l'écart",
  'Sum up',
];
/** Every loop and backward jump uses fuel, which each iteration renews, so that all programs end. */
const FUEL = 'W-FUEL < 9';

/** Functions that stir one number, W-HASH, by every structure type and branch, so that any wrong turn shows. */
export class RandomProcedure {
  private readonly placed: Placed[] = [];

  /** `wild` also leaves iterations early, and ends the run. */
  constructor(
    private readonly random: Random,
    private readonly wild: boolean,
  ) {
    for (const code of [...random.several(1, 3, (index) => `5${index + 5}`), ...ROUTINES]) {
      const type = random.pick(['BL', 'BL', 'IT', 'DW']);
      this.add(code, [5], type);
      this.children(code, [5]);
    }
    for (const each of this.placed) each.block.lines = this.lines(each);
  }

  blocks(): Record<string, Block> {
    return Object.fromEntries(this.placed.map(({ code, block }) => [code, block]));
  }

  private test(): string {
    return `W-HASH ${this.random.pick(['<', '>', 'NOT <'])} ${this.random.between(20, 80) * 1000}`;
  }

  private stir(by: string = String(this.random.between(1, 999))): string {
    return `C W-HASH = FUNCTION MOD (W-HASH * 31 + ${by}, 99991)`;
  }

  private add(code: string, levels: readonly number[], type: string, value?: string): void {
    const conditions: Readonly<Record<string, string | undefined>> = {
      IT: value ?? this.test(),
      DW: `${FUEL} AND ${this.test()}`,
      DU: `NOT ${FUEL} OR ${this.test()}`,
      DO: this.random.pick(['1 3', '1 0', '4 1 -2', '2 W-TWO']),
      CO: 'W-DIGIT',
    };
    const block = {
      title: this.random.pick(TITLES),
      level: levels.at(-1) ?? 5,
      type,
      condition: conditions[type],
    };
    this.placed.push({ code, block, levels });
  }

  private children(owner: string, around: readonly number[]): void {
    const { random } = this;
    const levels = [...around, (around.at(-1) ?? 0) + 5];
    const child = (at: readonly number[], type: string, value?: string): void => {
      const rank = this.placed.filter(({ code }) => code.startsWith(owner)).length;
      this.add(owner + LETTERS.charAt(Math.floor(rank / 26)) + LETTERS.charAt(rank % 26), at, type, value);
      if (type !== 'CO' && at.length < 4 && random.chance(0.4)) this.children(owner, at);
    };
    for (const type of random.several(0, 3, () => random.pick(['BL', 'IT', 'IT', 'DW', 'DU', 'DO', 'CO']))) {
      child(levels, type);
      if (type === 'IT' && random.chance(0.6)) child(levels, 'EL');
      if (type !== 'CO') continue;
      const arms = [...levels, (levels.at(-1) ?? 0) + 5];
      for (const value of ['1', random.pick(['2', '2 OR 3']), '5']) child(arms, 'IT', value);
      if (random.chance(0.5)) child(arms, 'EL');
    }
  }

  private lines(placed: Placed): Record<number, Line> {
    const { code, block } = placed;
    const lines: Line[] = [
      'A 1 W-FUEL',
      this.stir(block.type === 'DO' ? `J${code}R` : undefined),
      ...(block.type === 'CO' ? ['M W-HASH W-DIGIT'] : []),
      ...this.random.several(0, 2, (index) => this.snippet(placed, index)).flat(),
    ];
    return Object.fromEntries(lines.map((line, index) => [100 + index * 10, line]));
  }

  private snippet(placed: Placed, index: number): Line[] {
    const { random } = this;
    const { code, levels } = placed;
    const routine = ROUTINES.includes(code.slice(0, 2));
    const sometimes = (action: string, condition = this.test()): Line[] => [
      { condition, do: this.stir() },
      action,
      this.stir(),
    ];
    const counted = this.placed.find((each) => each.block.type === 'DO');
    // A routine is entered and left only by its PERFORM.
    const reachable = this.placed.filter((each) =>
      routine ? each.code.startsWith(code.slice(0, 2)) : each.code.startsWith('5'),
    );
    const target = `F${random.pick(reachable).code}${random.pick(['', '-FN'])}`;
    const choices: Line[][] = [
      [{ condition: this.test(), do: this.stir() }, { type: 'EL', do: this.stir() }, { type: 'BL' }],
      sometimes(`GT ${random.pick(levels)}`),
      sometimes(`GB ${random.pick(levels)}`),
      sometimes('GF'),
      [code.startsWith('96') ? this.stir() : `P F${routine ? '96' : random.pick(ROUTINES)}`],
      [this.stir(counted && `J${counted.code}R + 5`)],
      [
        '* Plain COBOL',
        `COB IF ${this.test()} ADD 1 TO W-HASH ELSE ADD 2 TO W-HASH${random.pick(['.', ' END-IF'])}`,
      ],
    ];
    const irregular: Line[][] = [
      ['A 1 W-FUEL', ...sometimes(`COB GO TO ${target}`, `${FUEL} AND ${this.test()}`)],
      ['A 1 W-FUEL', `COB IF ${FUEL} GO TO ${target}${random.pick(['.', ' END-IF'])}`, this.stir()],
      [`COA L${code}-${index}`, 'A 1 W-FUEL', ...sometimes(`COB GO TO L${code}-${index}`, FUEL)],
    ];
    if (this.wild && random.chance(0.15))
      return sometimes(random.pick(['GDI', 'GDI', 'GFT']), `W-HASH < ${random.between(2, 9) * 1000}`);
    return random.pick(random.chance(0.15) ? irregular : choices);
  }
}
