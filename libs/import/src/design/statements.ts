import type { Content } from '#model';
import type { Token } from '#reader';
import { numbered } from './design';
import { AREA_B, MARGIN, type Listing, type Remark, type Sentence } from './listing';
import { LONGEST_FORM, operatorFor, type Around } from './operators';

/** A statement, or the part of one that starts a line. */
interface Piece {
  readonly text: string;
  readonly column: number;
  readonly tag: string;
  readonly comments: readonly Remark[];
  readonly endsSentence: boolean;
  /** The structured code that generates it. */
  readonly operator?: string;
}

interface Step {
  readonly tag: string;
  type?: string;
  condition?: string;
  do?: string;
}

const STARTS_PIECE =
  /^(?:ACCEPT|ADD|CALL|CANCEL|CLOSE|COMPUTE|CONTINUE|DELETE|DISPLAY|DIVIDE|ELSE|END-[A-Z]+|EVALUATE|EXEC|EXIT|GO|GOBACK|IF|INITIALIZE|INSPECT|MOVE|MULTIPLY|OPEN|PERFORM|READ|RELEASE|RETURN|REWRITE|SEARCH|SET|SORT|START|STOP|STRING|SUBTRACT|UNSTRING|WHEN|WRITE)$/;

const JUMP = /\bGO\s+TO\s+\S+$/i;

/** Sentences as the lines of a block: structured code where an operator gives the same COBOL, else COB and COA. */
export function recoverLines(
  sentences: readonly Sentence[],
  closing: readonly Remark[],
  around: Around,
  listing: Listing,
): { key: string; content: Content }[] {
  const pieces = withOperators(
    sentences.flatMap((sentence) => piecesOf(sentence, listing)),
    around,
  );
  const steps: Step[] = [];
  let open = false;
  let start = 0;
  pieces.forEach((piece, at) => {
    if (!piece.endsSentence) return;
    const own = stepsOf(pieces.slice(start, at + 1));
    start = at + 1;
    const first = own.find((step) => !step.do?.startsWith('*'));
    const alone = own.some((step) => step.condition !== undefined || step.do?.startsWith('COB'));
    // Lines run on in one sentence, and under one condition, until a line says otherwise.
    const startsRun = first?.condition !== undefined || first?.do?.startsWith('COA');
    const marked = startsRun ? own[0] : (first ?? own[0]);
    if (open && own[0] && own[0] !== first) own[0].type = 'BL';
    if ((open || (alone && steps.length > 0)) && marked && !startsRun) marked.type = 'BL';
    open = alone;
    steps.push(...own);
  });
  steps.push(
    ...closing.map(({ text, tag }, at) => ({
      tag,
      type: open && at === 0 ? 'BL' : undefined,
      do: `* ${text}`.trim(),
    })),
  );
  const keys = numbered(steps.map(({ tag }) => /^P(\d+)$/.exec(tag)?.[1]));
  return steps.map((step, at) => ({
    key: keys[at] ?? '',
    content: { type: step.type, condition: step.condition, do: step.do },
  }));
}

function piecesOf({ tokens }: Sentence, listing: Listing): Piece[] {
  const groups: Token[][] = [];
  for (const token of tokens) {
    const group = groups.at(-1);
    const last = group?.at(-1);
    const newLine = last !== undefined && last.line !== token.line;
    const inExec = group?.[0]?.text === 'EXEC' && last?.text !== 'END-EXEC';
    // What the generator had to wrap hangs under its line, and would not have fitted there.
    const wrapped =
      newLine &&
      last.column + last.text.length + token.text.length > MARGIN &&
      /^(?:END-|ELSE$)/.test(token.text) &&
      token.column > (group?.[0]?.column ?? 0);
    const starts =
      newLine &&
      (token.comments !== undefined ||
        listing.tagOf(token.line) !== listing.tagOf(last.line) ||
        token.column <= (group?.[0]?.column ?? 0) ||
        (STARTS_PIECE.test(token.text) && !inExec && !wrapped));
    if (group && !starts) group.push(token);
    else groups.push([token]);
  }
  return groups.map((group, at) => {
    const { line, column, comments = [] } = group[0] as Token;
    return {
      text: listing.typed(group),
      column,
      tag: listing.tagOf(line),
      comments: listing.remarksBefore({ line, comments }),
      endsSentence: at === groups.length - 1,
    };
  });
}

function withOperators(pieces: readonly Piece[], around: Around): Piece[] {
  const result: Piece[] = [];
  for (let at = 0; at < pieces.length;) {
    const first = pieces[at] as Piece;
    const ahead = pieces.slice(at, at + LONGEST_FORM);
    const other = ahead.findIndex(
      (piece) => piece !== first && (piece.tag !== first.tag || piece.comments.length > 0),
    );
    const found =
      first.column < AREA_B
        ? undefined
        : operatorFor(
            ahead.slice(0, other < 0 ? undefined : other).map((piece) => piece.text),
            around,
          );
    const taken = ahead.slice(0, found?.length ?? 1);
    result.push({
      ...first,
      text: taken.map((piece) => piece.text).join(' '),
      operator: found?.text,
      endsSentence: taken.at(-1)?.endsSentence ?? true,
    });
    at += taken.length;
  }
  return result;
}

function commentSteps({ comments }: Piece): Step[] {
  return comments.map(({ text, tag }) => ({ tag, do: `* ${text}`.trim() }));
}

function stepsOf(pieces: readonly Piece[]): Step[] {
  const [first, second] = pieces as [Piece, ...Piece[]];
  if (first.column < AREA_B && /^\S+(?: SECTION)?$/i.test(first.text) && !second)
    return [...commentSteps(first), { tag: first.tag, do: `COA ${first.text}` }];
  const outer = pieces
    .filter((piece) => piece.column <= first.column)
    .map((piece) => piece.text)
    .slice(1)
    .join(' ');
  const closed = outer.endsWith('END-IF');
  const inner = pieces.slice(1, closed ? -1 : undefined);
  const otherwise = inner.findIndex((piece) => piece.column <= first.column);
  const branches = otherwise < 0 ? [inner] : [inner.slice(0, otherwise), inner.slice(otherwise + 1)];
  // The generator closes a condition with END-IF, unless there is plain COBOL under it.
  const plain = branches.flat().some((piece) => piece.operator === undefined && !JUMP.test(piece.text));
  const conditioned =
    first.text.startsWith('IF ') &&
    first.operator === undefined &&
    inner.length > 0 &&
    /^(?:ELSE ?)?(?:END-IF)?$/.test(outer) &&
    !(closed && plain);
  if (!conditioned) return sequence(pieces, pieces.length > 1);

  const steps = commentSteps(first);
  branches.forEach((branch, at) => {
    const lines = sequence(branch, !closed && !plain);
    const head = at === 0 ? { condition: first.text.slice(3) } : { type: 'EL' };
    if (lines[0] && (at > 0 || lines[0].tag === first.tag)) Object.assign(lines[0], head);
    else lines.unshift({ tag: first.tag, ...head });
    steps.push(...lines);
  });
  return steps;
}

/** `joined` makes sure that there is plain COBOL among them, which keeps them in one sentence. */
function sequence(pieces: readonly Piece[], joined: boolean): Step[] {
  const steps: Step[] = [];
  const forced =
    joined && pieces.every((piece) => piece.operator !== undefined)
      ? pieces.find((piece) => /^(?:M|A|S|C|MES|CAL) /.test(piece.operator ?? ''))
      : undefined;
  pieces.forEach((piece, at) => {
    const before = pieces[at - 1];
    const last = steps.at(-1);
    // One line of plain COBOL may have been written over several, and a line that ends in a jump ends the sentence.
    const sameLine = before && /^P\d/.test(piece.tag) && piece.tag === before.tag;
    const afterJump = before && JUMP.test(before.text) && !/^(?:ELSE|END-|WHEN|NOT )/i.test(piece.text);
    if (last && piece.comments.length === 0 && (sameLine || afterJump))
      last.do = `${last.do?.startsWith('COB') ? last.do : `COB ${before.text}`} ${piece.text}`;
    else
      steps.push(...commentSteps(piece), {
        tag: piece.tag,
        do: piece.operator === undefined || piece === forced ? `COB ${piece.text}` : piece.operator,
      });
  });
  return steps;
}
