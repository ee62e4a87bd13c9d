import type { Content } from '#model';
import { allBlocks, type Block } from './blocks';
import type { DesignLine } from './design';
import { spelled, type Listing, type Sentence } from './listing';
import type { Around } from './operators';
import { recoverLines } from './statements';

const LEVEL_STEP = 5;

interface Guarded {
  readonly guard?: readonly Sentence['tokens'][number][];
  readonly body: readonly Sentence[];
}

/** NEXT SENTENCE ELSE GO TO and the label. */
const GUARD_END = 6;

export function guarded({ code, body }: Block): Guarded {
  const [first, ...rest] = body;
  const guards =
    first?.text.startsWith('IF ') && first.text.endsWith(` NEXT SENTENCE ELSE GO TO F${code}-FN`);
  return first && guards ? { guard: first.tokens.slice(1, -GUARD_END), body: rest } : { body };
}

function same(left: readonly Sentence[], right: readonly Sentence[]): boolean {
  return left.length === right.length && left.every(({ text }, at) => text === right[at]?.text);
}

/** The user's blocks: all that the program has beyond what its files alone generate, and all that it lacks. */
export function recoverProcedure(
  blocks: readonly Block[],
  automatic: readonly Block[],
  listing: Listing,
  isOwn: (code: string) => boolean,
): DesignLine[] {
  const generated = new Map(
    allBlocks(automatic).flatMap((block) => (isOwn(block.code) ? [] : [[block.code, block] as const])),
  );
  const sections = new Set(allBlocks(automatic).map((block) => block.section?.text));
  /** The automatic functions that the user replaced, which takes their sub-functions away too. */
  const overridden = new Set<string>();
  const present = new Set(allBlocks(blocks).map((block) => block.code));
  const lines: DesignLine[] = [];
  const add = (
    code: string,
    content: Content,
    own: readonly { key: string; content: Content }[] = [],
  ): void => {
    lines.push(
      { kind: 'block', key: code, content },
      ...own.map((each) => ({ ...each, kind: 'statement', key: `${code}.${each.key}` })),
    );
  };

  const visit = (
    siblings: readonly Block[],
    outer: Around,
    parent: Block | undefined,
    replaced: boolean,
  ): void =>
    siblings.forEach((block, at) => {
      const { code, title, closing, section } = block;
      // The declaratives have no function around them.
      const level = code.length === 2 ? LEVEL_STEP : (outer.at(-1)?.level ?? LEVEL_STEP) + LEVEL_STEP;
      const around = [...outer, { label: `F${code}`, level }];
      const linesOf = (body: readonly Sentence[]): ReturnType<typeof recoverLines> =>
        recoverLines(
          [...(section && !sections.has(section.text) ? [section] : []), ...body],
          closing,
          around,
          listing,
        );
      const base = replaced ? undefined : generated.get(code);
      const addition = base && additionTo(base, block, listing);
      if (addition) {
        const own = linesOf(addition.body);
        const keys = { title: title === base.title ? undefined : title, ...addition.keys };
        const changed = own.length > 0 || addition.keys.automatic === 'restrict';
        if (changed || (keys.title !== undefined && code.length > 2)) add(code, keys, own);
        else if (keys.title !== undefined) add(code, { title });
      } else {
        const { keys, body } = controlOf(block, siblings[at - 1], parent, listing);
        const own = linesOf(body);
        const implied =
          code.length === 2 &&
          title === '' &&
          own.length === 0 &&
          keys.type === undefined &&
          keys.condition === undefined &&
          block.children.length > 0;
        if (!implied)
          add(
            code,
            { title: title || undefined, level: level > 2 * LEVEL_STEP ? level : undefined, ...keys },
            own,
          );
      }
      if (base && !addition && code.length === 2) overridden.add(code);
      visit(block.children, around, block, replaced || overridden.has(code));
    });
  visit(blocks, [], undefined, false);

  for (const code of generated.keys()) {
    const around = code.slice(0, 2);
    const goesWithFunction =
      code.length > 2 && generated.has(around) && (!present.has(around) || overridden.has(around));
    if (!present.has(code) && !goesWithFunction) add(code, { automatic: 'suppress' });
  }
  return lines;
}

/** What the user put around an automatic block, or nothing if the block itself was changed. */
function additionTo(
  base: Block,
  block: Block,
  listing: Listing,
): { keys: Content; body: readonly Sentence[] } | undefined {
  const [theirs, ours] = [guarded(base), guarded(block)];
  const extra = ours.body.length - theirs.body.length;
  if (extra < 0 || base.turn?.text !== block.turn?.text) return undefined;
  const before = same(ours.body.slice(extra), theirs.body) ? ours.body.slice(0, extra) : undefined;
  const [automatic, own] = [spelled(theirs.guard ?? []), spelled(ours.guard ?? [])];
  if (automatic === own) {
    if (before) return { keys: { automatic: 'before' }, body: before };
    return same(ours.body.slice(0, -extra), theirs.body)
      ? { keys: { automatic: 'after' }, body: ours.body.slice(-extra) }
      : undefined;
  }
  const narrowed = theirs.guard
    ? own.startsWith(`( ${automatic} ) AND ( `)
      ? ours.guard?.slice(theirs.guard.length + 4, -1)
      : undefined
    : ours.guard;
  return before && narrowed
    ? { keys: { automatic: 'restrict', condition: listing.typed(narrowed) }, body: before }
    : undefined;
}

/** A case is told by its children, each of which tests `subject = value` and then leaves it. */
function subjectLength(block: Block): number | undefined {
  const [first] = block.children;
  const leaves = first?.turn?.text === `GO TO F${block.code}-FN`;
  const length = (first && guarded(first).guard?.findIndex((token) => token.text === '=')) ?? -1;
  return leaves && length > 0 ? length : undefined;
}

function controlOf(
  block: Block,
  previous: Block | undefined,
  parent: Block | undefined,
  listing: Listing,
): { keys: Content; body: readonly Sentence[] } {
  const label = `F${block.code}`;
  const { guard, body } = guarded(block);
  const turn = block.turn?.text ?? '';
  const subject = subjectLength(block);
  if (subject !== undefined && block.children[0])
    return {
      keys: {
        type: 'CO',
        condition: listing.typed(guarded(block.children[0]).guard?.slice(0, subject) ?? []),
      },
      body: block.body,
    };
  if (previous?.turn?.text === `GO TO ${label}-FN`) return { keys: { type: 'EL' }, body: block.body };
  if (turn.startsWith('IF NOT ( ') && block.turn)
    return {
      keys: { type: 'DU', condition: listing.typed(block.turn.tokens.slice(3, -5)) },
      body: block.body,
    };
  if (turn === `GO TO ${label}-A`) {
    const [start, , step, , test, ...rest] = block.body;
    const from = listing.typed(start?.tokens.slice(1, -5) ?? []);
    const by =
      (step?.text.startsWith('SUBTRACT') ? '-' : '') + listing.typed(step?.tokens.slice(1, -2) ?? []);
    return {
      keys: {
        type: 'DO',
        condition: [from, listing.typed(test?.tokens.slice(3, -3) ?? []), by === '1' ? [] : by]
          .flat()
          .join(' '),
      },
      body: rest,
    };
  }
  const value =
    parent && turn === `GO TO F${parent.code}-FN` ? guard?.slice((subjectLength(parent) ?? 0) + 1) : guard;
  return {
    keys: { type: turn === `GO TO ${label}` ? 'DW' : undefined, condition: value && listing.typed(value) },
    body,
  };
}
