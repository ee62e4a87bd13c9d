import type { Diagnostics, Segment, SegmentLine } from '#model';
import { hasStorage, resolveFormats, storedAs } from './formats';
import { FILLER, flatten, isRepeated, unitLength, VECTORS, type Formats, type Item } from './item';
import type { Resolver } from './resolver';
import { withSlack } from './slack';

export const MAX_SEGMENT_ITEMS = 100_000;
/** Level numbers run from 10 to 49. */
const MAX_GROUP_DEPTH = 39;
const MAX_OCCURS_DEPTH = 7;

/** A line with its continuation lines. */
type Call = [SegmentLine, ...SegmentLine[]];

interface OpenGroup {
  readonly line: SegmentLine;
  readonly members: Item[];
  missing: number;
}

/** The segment's lines as a tree of items, or nothing if it has an error. */
export function readItems(segment: Segment, resolver: Resolver): readonly Item[] | undefined {
  const { diagnostics } = resolver;
  const errorsBefore = diagnostics.errorsRaised;
  const top: Item[] = [];
  const open: OpenGroup[] = [];
  let whole = true;
  let size = 0;

  for (const call of callsOf(segment, diagnostics)) {
    const [line] = call;
    const siblings = open.at(-1)?.members ?? top;
    const members: Item[] = [];
    const items = itemsOf(call, members, siblings, resolver);
    whole &&= items !== undefined;
    size += flatten(items ?? []).length;
    if (size > MAX_SEGMENT_ITEMS || open.length >= MAX_GROUP_DEPTH) {
      diagnostics.error(
        line,
        'limit',
        `A segment holds at most ${MAX_SEGMENT_ITEMS} items, in groups at most ${MAX_GROUP_DEPTH} deep.`,
      );
      return undefined;
    }
    for (const item of items ?? []) siblings.push(item);

    if (typeof line.group === 'number') {
      const outer = open.at(-1);
      if (outer && line.group > outer.missing) {
        diagnostics.error(
          line,
          'overlapping-groups',
          `This group takes ${line.group} items, but only ${outer.missing} remain in ${outer.line.element ?? ''}.`,
          'group',
        );
      }
      open.push({ line, members, missing: Math.min(line.group, outer?.missing ?? line.group) });
    } else {
      for (const group of open) group.missing -= 1;
      while (open.at(-1)?.missing === 0) open.pop();
    }
  }
  for (const { line, missing } of open) {
    diagnostics.error(
      line,
      'short-group',
      `The segment ends ${missing} elementary item(s) before this group does.`,
      'group',
    );
  }
  if (whole && open.length === 0) checkItems(top, diagnostics);
  return whole && diagnostics.errorsRaised === errorsBefore ? withSlack(top) : undefined;
}

const DESCRIBING_KEYS = [
  'format',
  'usage',
  'sign',
  'level',
  'occurs',
  'dependingOn',
  'group',
  'redefines',
  'key',
  'value',
  'class',
  'presence',
] as const;

function callsOf(segment: Segment, diagnostics: Diagnostics): Call[] {
  const calls: Call[] = [];
  for (const line of segment.lines) {
    const previous = calls.at(-1);
    const unnamed = line.element === undefined && line.include === undefined && !line.origin.refused?.length;
    const again =
      line.element !== undefined &&
      line.element !== FILLER &&
      line.group !== '**' &&
      line.element === previous?.[0].element;
    const describing = DESCRIBING_KEYS.find((key) => line[key] !== undefined);
    if (!unnamed && !again) calls.push([line]);
    else if (previous && !describing && (line.checks ?? line.update ?? line.messages)) previous.push(line);
    else if (again)
      diagnostics.error(
        line,
        'repeated-element',
        `${line.element} is already on the line above. A continuation line holds only checks, update or messages.`,
        'element',
      );
    else diagnostics.error(line, 'missing-key', 'This line needs an element, or a segment to include.');
  }
  return calls;
}

function itemsOf(
  call: Call,
  members: Item[],
  siblings: readonly Item[],
  resolver: Resolver,
): readonly Item[] | undefined {
  const [line] = call;
  const { diagnostics } = resolver;
  if (line.include !== undefined || line.group === '**') {
    const extra = DESCRIBING_KEYS.find((key) => line[key] !== undefined && line[key] !== '**');
    if (extra)
      diagnostics.error(
        line,
        'wrong-key',
        `An included segment is taken as it is. Put ${extra} on a group around it.`,
        extra,
      );
    return resolver.included(
      line.include ?? line.element ?? '',
      line,
      line.include === undefined ? 'element' : 'include',
    );
  }
  const code = line.element;
  if (code === undefined) return undefined;
  if (code === 'SUITE')
    diagnostics.error(line, 'reserved-code', 'SUITE is reserved for generated names.', 'element');
  const isGroup = line.group !== undefined;
  const formats = isGroup ? undefined : formatsOf(line, code, resolver);
  if (!isGroup && !formats) return undefined;
  const { occurs, dependingOn } = line;
  const element = resolver.element(code)?.element;
  return [
    {
      code,
      origin: line.origin,
      line,
      lines: call,
      element,
      formats,
      children: members,
      occurs,
      dependingOn,
      redefines: redefined(line, siblings, diagnostics),
    },
  ];
}

function formatsOf(line: SegmentLine, code: string, resolver: Resolver): Formats | undefined {
  const { diagnostics } = resolver;
  const known = code === FILLER ? undefined : resolver.element(code);
  if (known?.broken || line.origin.refused?.includes('format') || line.origin.refused?.includes('group'))
    return undefined;
  const sort = known?.element.type;
  if (sort === 'large' || sort === 'unicode')
    return diagnostics.error(
      line,
      'unsupported',
      `Pacworks does not generate elements of type ${sort}.`,
      'element',
    );
  if (known?.formats) {
    const overriding = (['format', 'usage', 'sign'] as const).find((key) => line[key] !== undefined);
    if (overriding)
      diagnostics.error(
        line,
        'overridden-element',
        `${code} takes its format and usage from the dictionary. Remove ${overriding} here.`,
        overriding,
      );
    return known.formats;
  }
  if (hasStorage(line)) return resolveFormats(line, line, diagnostics);
  // The generator works out the length of an error vector.
  if (VECTORS.includes(code)) return { internal: storedAs('X'), input: storedAs('X'), output: storedAs('X') };
  if (known || code === FILLER)
    diagnostics.error(
      line,
      'missing-format',
      `${code} has no format. Give it one, or make it a group.`,
      'element',
    );
  else
    diagnostics.error(
      line,
      'unknown-element',
      `${code} is not in the dictionary. Define it, or give it a format here.${resolver.suggestElement(code)}`,
      'element',
    );
  return undefined;
}

function redefined(
  line: SegmentLine,
  siblings: readonly Item[],
  diagnostics: Diagnostics,
): string | undefined {
  if (!line.redefines) return undefined;
  const original = siblings.findLast((item) => !item.redefines);
  const named = line.redefines === true || [original?.code, siblings.at(-1)?.code].includes(line.redefines);
  if (!original || !named) {
    diagnostics.error(
      line,
      'wrong-redefines',
      'An item can only redefine the one before it at the same level.',
      'redefines',
    );
  } else if (line.level === undefined && (original.occurs !== undefined || original.code === FILLER)) {
    diagnostics.error(
      line,
      'wrong-redefines',
      `${original.code} is a FILLER or has occurs, so it cannot be redefined. Put a group around it.`,
      'redefines',
    );
  }
  return original?.code;
}

function checkItems(top: readonly Item[], diagnostics: Diagnostics): void {
  const seen = new Map<string, Item>();
  const markers = new Set<string>();
  const visit = (items: readonly Item[], occursDepth: number): void => {
    for (const item of items) {
      const { code, line } = item;
      if (code !== FILLER && seen.has(code)) {
        diagnostics.error(
          item,
          'repeated-element',
          `${code} is in this segment twice, so its COBOL name would be ambiguous.`,
          'element',
        );
      }
      if (line.key !== undefined && (markers.has(line.key) || item.redefines)) {
        diagnostics.error(
          item,
          'wrong-key-marker',
          `A key marker is used once in a segment, and not on a redefining item.`,
          'key',
        );
      }
      // Compilers accept a longer redefinition with a warning, so existing copybooks have them.
      const original =
        item.redefines === undefined || line.level !== undefined ? undefined : seen.get(item.redefines);
      if (original && unitLength(item, 'internal') * (item.occurs ?? 1) > unitLength(original, 'internal')) {
        diagnostics.error(
          item,
          'wrong-redefines',
          `${code} is longer than ${original.code}, which it redefines.`,
          'redefines',
        );
      }
      checkCounter(item, seen, top, diagnostics);
      const depth = occursDepth + (item.occurs === undefined ? 0 : 1);
      if (depth > MAX_OCCURS_DEPTH)
        diagnostics.error(item, 'limit', `COBOL nests OCCURS ${MAX_OCCURS_DEPTH} deep at most.`, 'occurs');
      seen.set(code, item);
      if (line.key !== undefined) markers.add(line.key);
      visit(item.children, depth);
    }
  };
  visit(top, 0);
}

/** A counter that is not in this segment may be in the common part, which the file's check looks at. */
function checkCounter(
  item: Item,
  earlier: ReadonlyMap<string, Item>,
  top: readonly Item[],
  diagnostics: Diagnostics,
): void {
  if (item.dependingOn === undefined && item.line.counter === undefined) return;
  const counter = earlier.get(item.dependingOn ?? '');
  const picture = counter?.formats?.internal.picture;
  if (item.occurs === undefined) {
    diagnostics.error(
      item,
      'missing-key',
      'dependingOn needs occurs, the largest number of repetitions.',
      'dependingOn',
    );
  } else if (
    counter &&
    (picture?.category !== 'numeric' || picture.decimals > 0 || isRepeated(top, counter.code))
  ) {
    diagnostics.error(
      item,
      'wrong-counter',
      `The counter ${counter.code} must be a whole number that is not itself repeated.`,
      'dependingOn',
    );
  }
}
