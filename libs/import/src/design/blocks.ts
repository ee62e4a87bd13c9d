import { AREA_B, Unrecoverable, type Listing, type Remark, type Sentence } from './listing';

/** A function or sub-function, from its label to its `-FN`. */
export interface Block {
  readonly code: string;
  readonly title: string;
  /** The header of the section that it opens. */
  readonly section?: Sentence;
  /** Its own sentences and paragraph names, with its guard. */
  readonly body: Sentence[];
  /** The comments that end its body. */
  closing: readonly Remark[];
  readonly children: Block[];
  /** What its `-900` paragraph does. */
  turn?: Sentence;
}

const LABEL = /^F(\d[A-Z0-9](?:[A-Z0-9]{2})?)$/;
const SKELETON =
  /^(?:PROCEDURE DIVISION|(?:END )?DECLARATIVES$|SEC\w\w SECTION$|USE AFTER |F9099-ITER-FN$|GO TO F05$|EXIT$)/;

export function blocksOf(listing: Listing): Block[] {
  const { procedure } = listing;
  const labels = new Set(procedure.map(({ text }) => text));
  const top: Block[] = [];
  const open: Block[] = [];
  let section: Sentence | undefined;
  for (let at = 0; at < procedure.length; at += 1) {
    const sentence = procedure[at] as Sentence;
    const { text, comments, line } = sentence;
    const block = open.at(-1);
    const next = procedure[at + 1];
    const code = labels.has(`${text}-FN`) ? LABEL.exec(text)?.[1] : undefined;
    if (code !== undefined) {
      const remarks = listing.remarksBefore(sentence);
      const start = block?.children.length === 0 ? titleStart(remarks, listing.tagOf(line)) : 0;
      if (block && start > 0) block.closing = remarks.slice(0, start);
      const title = remarks
        .slice(start)
        .map((remark) => remark.text)
        .join(' ');
      const own: Block = { code, title, section, body: [], closing: [], children: [] };
      (block?.children ?? top).push(own);
      open.push(own);
      section = undefined;
    } else if (block && (text === `F${block.code}-FN` || text === `F${block.code}-900`)) {
      if (comments.length > 0) block.closing = listing.remarksBefore(sentence);
      if (text.endsWith('-FN')) open.pop();
      else block.turn = procedure[(at += 1)];
    } else if (/^\S+ SECTION$/.test(text) && !SKELETON.test(text) && labels.has(`${next?.text ?? ''}-FN`))
      section = sentence;
    else if (
      block?.children.length === 0 &&
      !(
        text === 'EXIT' &&
        (procedure[at - 1]?.tokens[0]?.column ?? AREA_B) < AREA_B &&
        block.body.length === 0
      )
    )
      block.body.push(sentence);
    else if (!SKELETON.test(text))
      throw new Unrecoverable(line, 'This is outside the functions of the classic skeleton.');
  }
  if (open[0])
    throw new Unrecoverable(
      procedure.at(-1)?.line ?? 1,
      `F${open[0].code} does not end before the function around it.`,
    );
  return top;
}

export function allBlocks(blocks: readonly Block[]): Block[] {
  return blocks.flatMap((block) => [block, ...allBlocks(block.children)]);
}

const TITLE_WIDTH = 64;

/** A title has its label's tag, and one line unless it is too long for one. What comes before it ends the block around. */
function titleStart(remarks: readonly Remark[], tag: string): number {
  const wraps = (at: number): boolean =>
    `${remarks[at - 1]?.text ?? ''} ${remarks[at]?.text.split(' ')[0] ?? ''}`.length > TITLE_WIDTH;
  return Math.max(
    remarks.findLastIndex((remark) => remark.tag !== tag) + 1,
    remarks.findLastIndex((_, at) => at === 0 || !wraps(at)),
  );
}
