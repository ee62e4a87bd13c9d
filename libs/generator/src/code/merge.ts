import type { Block, Control, Origin, Statement } from '#cobol';
import { compareCodes } from '#model';
import { FUNCTION_LEVEL, type Draft } from '../functions/draft';
import type { Context } from '../program/context';
import { compileBody } from './body';
import type { Enclosing } from './operator';
import type { UserBlock } from './user-block';

/** What stands at one code: the automatic block, the user's, or both. */
interface Slot {
  readonly code: string;
  readonly automatic?: Draft;
  readonly user?: UserBlock;
  readonly implied?: Origin;
}

/** The label that the loop goes back to stays even when its function is suppressed. */
const LOOP_START = '05';
/** The manual forbids altering these in part. */
const INDIVISIBLE = ['26', '30', '36'];

/** Merges the user's blocks with the automatic ones by code, and nests them by level. */
export function mergeBlocks(
  drafts: readonly Draft[],
  users: readonly UserBlock[],
  context: Context,
): Block[] {
  const slots = new Map<string, Slot>(
    drafts.map((automatic) => [automatic.code, { code: automatic.code, automatic }]),
  );
  for (const user of users) place(user, slots, context);
  for (const slot of [...slots.values()]) {
    const code = slot.code.slice(0, 2);
    if (!slots.has(code)) slots.set(code, { code, implied: slot.user?.origin ?? slot.automatic?.origin });
  }
  return nest(
    [...slots.values()].sort((a, b) => compareCodes(a.code, b.code)),
    [],
    context,
  );
}

function place(user: UserBlock, slots: Map<string, Slot>, context: Context): void {
  const { code, block } = user;
  const automatic = slots.get(code)?.automatic;
  const empty = user.steps.length === 0 && user.control.kind === 'always';
  if (!automatic && user.automatic !== 'replace') {
    context.diagnostics.warn(
      block,
      'no-automatic-block',
      `This program has no automatic F${code} to ${user.automatic === 'suppress' ? 'suppress' : 'add to'}.`,
      'automatic',
    );
  }
  // A function with only a title is there to head the user's sub-functions.
  const heading = empty && code.length === 2 && user.automatic === 'replace';
  if (automatic && (heading || (user.automatic !== 'replace' && user.automatic !== 'suppress'))) {
    if (INDIVISIBLE.includes(code) && !heading)
      context.diagnostics.error(
        block,
        'indivisible-function',
        `F${code} can be replaced or suppressed, but not altered in part.`,
        'automatic',
      );
    if (!['always', 'if'].includes(user.control.kind))
      context.diagnostics.error(
        block,
        'wrong-structure',
        'A block that adds to an automatic one is of type BL or IT.',
        'type',
      );
    slots.set(code, { code, automatic, user });
    return;
  }
  if (automatic && code.length === 2) {
    if (user.automatic === 'replace')
      context.diagnostics.warn(
        block,
        'replaced-function',
        `This replaces the whole automatic F${code} (${automatic.title}). To add to it, use a sub-function such as ${code}AA.`,
      );
    for (const slot of [...slots.values()])
      if (slot.code.startsWith(code) && !slot.user) slots.delete(slot.code);
  }
  if (user.automatic === 'suppress' && empty && code !== LOOP_START) slots.delete(code);
  else slots.set(code, { code, user });
}

function levelOf({ automatic, user }: Slot): number {
  return automatic?.level ?? user?.level ?? FUNCTION_LEVEL;
}

function nest(slots: readonly Slot[], around: readonly Enclosing[], context: Context): Block[] {
  const blocks: Block[] = [];
  let previous: Slot | undefined;
  for (let at = 0; at < slots.length;) {
    const slot = slots[at];
    if (!slot) break;
    let end = at + 1;
    for (let inner = slots[end]; inner && levelOf(inner) > levelOf(slot); inner = slots[end]) end += 1;

    const label = `F${slot.code}`;
    const control = controlOf(slot, previous, around.at(-1), context);
    const enclosing = [...around, { label, level: levelOf(slot), control }];
    blocks.push({
      label,
      title: slot.user?.title ?? slot.automatic?.title ?? '',
      control,
      body: bodyOf(slot, enclosing, context),
      children: nest(slots.slice(at + 1, end), enclosing, context),
      origin: slot.automatic?.origin ?? slot.user?.origin ?? slot.implied ?? context.automatic(label),
    });
    previous = slot;
    at = end;
  }
  return blocks;
}

function controlOf(
  slot: Slot,
  previous: Slot | undefined,
  parent: Enclosing | undefined,
  context: Context,
): Control {
  const { automatic, user } = slot;
  if (automatic) {
    if (user?.automatic !== 'restrict' || user.control.kind !== 'if') return automatic.control;
    const { control } = automatic;
    return control.kind === 'if'
      ? { kind: 'if', condition: `(${control.condition}) AND (${user.control.condition})` }
      : user.control;
  }
  if (!user) return { kind: 'always' };
  const { control } = user;
  if (parent?.control.kind === 'case' && control.kind === 'if')
    return { kind: 'when', value: control.condition };
  if (control.kind !== 'else') return control;
  if (parent?.control.kind === 'case') return { kind: 'always' };
  if (previous?.user?.control.kind === 'if' && !previous.automatic && levelOf(previous) === user.level)
    return control;
  context.diagnostics.error(
    user.block,
    'wrong-structure',
    `An EL block needs an IT block of level ${user.level} just before it.`,
    'type',
  );
  return { kind: 'always' };
}

function bodyOf(
  { automatic, user }: Slot,
  enclosing: readonly Enclosing[],
  context: Context,
): readonly Statement[] {
  const own = user ? compileBody(user.steps, enclosing, context) : [];
  if (!automatic || !user) return automatic?.body ?? own;
  const conditioned = user.control.kind === 'if' && user.automatic !== 'restrict';
  if (conditioned && own.some((statement) => ['label', 'section', 'sentence'].includes(statement.kind))) {
    context.diagnostics.error(
      user.block,
      'wrong-structure',
      'COB and COA lines cannot be added to an automatic block under a condition. Use a sub-function of their own.',
      'condition',
    );
  }
  const added: readonly Statement[] = conditioned
    ? [{ kind: 'if', condition: user.control.condition, body: own, otherwise: [], origin: user.origin }]
    : own;
  if (user.automatic !== 'after') return [...added, ...automatic.body];
  if (automatic.body.at(-1)?.kind === 'cascade')
    context.diagnostics.error(
      user.block,
      'wrong-structure',
      `Nothing can come after the automatic F${automatic.code} inside it. Use the next free code.`,
      'automatic',
    );
  return [...automatic.body, ...added];
}
