import { jump, move, perform, say, type Block } from '#cobol';
import { mergeBlocks } from '../code/merge';
import type { Operator } from '../code/operator';
import { readBlock, type UserBlock } from '../code/user-block';
import type { Draft } from '../functions/draft';
import { dateFunction } from '../program/build-procedure';
import { DISPLAY_END } from './display';
import { ROUTINES } from './io';
import { RECEPTION_END } from './reception';
import { set, type Anchor, type Unit } from './unit';
import { enterOperator, type ScreenWindow } from './windows';

/** Gives a screen the operators that only screens have, and its own meaning of GFT and GDI. */
export function addOperators(unit: Unit, windows: readonly ScreenWindow[]): void {
  const loopJump = (reception: string, display: string): Operator => ({
    form: '',
    compile: ({ blocks }) => [jump((blocks[0]?.label ?? '') < 'F40' ? reception : display)],
  });
  const access = (suffix: string): Operator => ({
    form: 'segment',
    compile: ({ operands: [segment = ''], refuse }) =>
      unit.accesses.some(({ code }) => code === segment.toUpperCase())
        ? [perform(`F80-${segment.toUpperCase()}-${suffix}`)]
        : refuse(`The screen calls no segment ${segment}.`),
  });
  const operators: Record<string, Operator> = {
    ...Object.fromEntries(Object.keys(ROUTINES).map((suffix) => [`X${suffix}`, access(suffix)])),
    GFT: loopJump(RECEPTION_END, DISPLAY_END),
    GDI: loopJump('F3999-ITER-FI', 'F6999-ITER-FI'),
    ERR: {
      form: 'code element',
      compile({ operands: [code = '', element = ''], refuse }) {
        const field = unit.layout.inputs.find((each) => each.code === element.toUpperCase());
        if (!/^[2-9A-Z]$/.test(code)) return refuse('An error code is a letter, or a digit from 2.');
        if (!field) return refuse(`${element} is not an input field of the screen.`);
        return [set(code, unit.name('ER', field.code)), set('E', 'CAT-ER')];
      },
    },
    TIM: { form: '', compile: () => [say('ACCEPT TIMCO FROM TIME')] },
    TIF: {
      form: '[source] [target]',
      compile: ({ operands: [source = 'TIMCOG', target] }) => [
        say(
          `STRING ${[1, 3, 5].map((at) => `${source} (${at}:2)`).join(" ':' ")} DELIMITED BY SIZE INTO TIMDAY`,
        ),
        ...(target === undefined || target === 'TIMDAY' ? [] : [move('TIMDAY', target)]),
      ],
    },
    E: { form: '[operands...]', compile: ({ refuse }) => refuse('A screen reports errors with ERR.') },
    ENTER: enterOperator('ENTER', windows),
    ENTERX: enterOperator('ENTERX', windows),
  };
  for (const [name, operator] of Object.entries(operators)) unit.operators.set(name, operator);
}

interface Anchored {
  readonly anchor: 'before' | 'after' | 'instead';
  readonly at: string;
  /** The anchored block, then the deeper ones that follow it. */
  readonly users: [UserBlock, ...UserBlock[]];
  placed: boolean;
}

/** Merges the user's blocks with the automatic functions, and hangs `parts` under those, by function code. */
export function mergeScreen(
  unit: Unit,
  drafts: readonly Draft[],
  parts: Readonly<Record<string, readonly Anchor[]>>,
): Block[] {
  const users = unit.program.procedure.map((block) => readBlock(block, unit));
  const free: UserBlock[] = [];
  const anchored: Anchored[] = [];
  let open: Anchored | undefined;
  for (const user of users) {
    const { anchor, at } = unit.screen.procedure.find(({ code }) => code === user.code) ?? {};
    if ((anchor === undefined) !== (at === undefined) || (at !== undefined && user.code.length === 2))
      unit.diagnostics.error(user.block, 'wrong-anchor', 'anchor and at go together, on a sub-function.');
    else if (anchor && at) anchored.push((open = { anchor, at, users: [user], placed: false }));
    else if (open && user.level > open.users[0].level && user.code.startsWith(open.users[0].code.slice(0, 2)))
      open.users.push(user);
    else {
      open = undefined;
      free.push(user);
    }
  }

  const weave = (code: string, blocks: readonly Anchor[], categories: boolean): Block[] =>
    blocks.flatMap((block) => {
      const own = (anchor: Anchored['anchor']): Block[] =>
        anchored
          .filter(
            (each) =>
              each.anchor === anchor &&
              each.at === block.at &&
              each.users[0].code.startsWith(code) &&
              !each.placed,
          )
          .flatMap((each) => {
            each.placed = true;
            return mergeBlocks([], each.users, unit).flatMap(({ children }) => children);
          });
      const [before, instead, after] = [own('before'), own('instead'), own('after')];
      // What is anchored on a category runs under that category's condition.
      if (categories)
        return [
          {
            ...block,
            children: [
              ...before,
              ...(instead.length > 0 ? instead : weave(code, block.children, false)),
              ...after,
            ],
          },
        ];
      return [...before, ...(instead.length > 0 ? instead : block.body.length > 0 ? [block] : []), ...after];
    });
  const merged = mergeBlocks([...drafts, ...dateFunction(users, unit)], free, unit).map((block) => {
    const code = block.label.slice(1);
    const own = block.origin.automatic === undefined ? [] : weave(code, parts[code] ?? [], true);
    return { ...block, children: [...block.children, ...own] };
  });
  for (const {
    users: [{ block, code }],
    at,
    placed,
  } of anchored)
    if (!placed)
      unit.diagnostics.error(
        block,
        'wrong-anchor',
        `F${code.slice(0, 2)} has no generated code for ${at}.`,
        'at',
      );
  return merged;
}
