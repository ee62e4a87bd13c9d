import { DEFINITION, Diagnostics, shapeOf, type Content, type SourceFile } from '#model';
import { programIdOf, tokenize, type CobolFormat, type Lexed } from '#reader';
import { structureCodes, takeCode } from '../codes';
import { firstDifference, significantTokens } from '../compare';
import { line, type DraftStructure } from '../draft';
import { Elements } from '../elements';
import { refusalOf, regenerator, type Regenerated } from '../regenerate';
import type { Setback } from '../survey';
import { allBlocks, blocksOf, type Block } from './blocks';
import { designLines, type Design, type DesignLine } from './design';
import { recoverFiles } from './files';
import { Listing, remarksOf, Unrecoverable } from './listing';
import { SKELETONS, STAMP_GROUPS, type Names } from './names';
import { recoverProcedure } from './procedure';
import { Reports } from './report-codes';
import { shareStructures } from './share';
import { recoverWork } from './work';

/** The design of a program in Pacbase's skeleton, or why it stays source. Neither, for any other program. */
export function recoverDesign(
  file: SourceFile,
  { tokens }: Lexed,
  format?: CobolFormat,
): { design?: Design; setback?: Setback } {
  const stamps = tokens.find(
    (token, at) => STAMP_GROUPS.includes(token.text) && /^0?1$/.test(tokens[at - 1]?.text ?? ''),
  );
  const [skeleton, names] =
    Object.entries(SKELETONS).find(([, each]) => each.constants === stamps?.text) ?? [];
  if (!names) return {};
  try {
    const listing = new Listing(file, tokens, format);
    const design = recover(listing, names, {
      programId: programIdOf(tokens),
      skeleton: skeleton === 'french' ? undefined : skeleton,
    });
    const setback = mismatchOf(file, generateAlone(design), format);
    return setback ? { setback } : { design };
  } catch (error) {
    if (!(error instanceof Unrecoverable)) throw error;
    return { setback: { place: { file: file.name, line: error.line, column: 1 }, reason: error.message } };
  }
}

function recover(listing: Listing, names: Names, given: Content): Design {
  const blocks = blocksOf(listing);
  const files = recoverFiles(listing, names, allBlocks(blocks));
  const work = recoverWork(listing, names, files);
  const calls = files.map(({ code, keys, structure, reports }): DesignLine => ({
    kind: 'file',
    key: code,
    content: keys,
    structure,
    reports,
    as: code,
  }));
  const remarks = [...remarksIn(listing)].flatMap(([paragraph, texts]) =>
    paragraph === 'AUTHOR'
      ? []
      : texts.map((text, at): DesignLine => ({
          kind: 'beginning',
          key: `${paragraph}.${100 + 10 * at}`,
          content: { text },
        })),
  );
  const [dateRoutine] = listing.find('TO DAT-IN(?: \\( 1 : \\))?\\sPERFORM F(\\w+) ') ?? [];
  const ownSort = files.some(({ keys }) => keys.open === 'sort' && keys.usage !== 'output');
  const sorts = files.some(({ keys }) => keys.sortFrom !== undefined);
  // What comes after the loop is only ever performed, so automatic code may need it to be there.
  const isOwn = (code: string): boolean =>
    code === '2099' ? ownSort : /^9[1-9]/.test(code) && code !== dateRoutine && !(sorts && code === '9999');
  const performed = allBlocks(blocks).flatMap(({ code }): DesignLine[] =>
    isOwn(code) && code.length > 2 ? [{ kind: 'block', key: code, content: {} }] : [],
  );
  const [stamp = ''] = listing.find(`^01 ${names.constants}\\n.* VALUE ['"](.*)$`) ?? [];
  const stamped = stamp.slice(16, 22).trim();
  const code = /^[A-Z][A-Z0-9]*$/.test(stamped) ? stamped : 'P';
  const keys = {
    ...given,
    ...optionsOf(listing),
    dateRoutine: dateRoutine === '9520' ? undefined : dateRoutine,
  };

  const [computer] = listing.find('^SOURCE-COMPUTER\\n(.*)$') ?? [];
  let problem: string | undefined;
  for (const variant of variantsOf()) {
    const bare: Design = { code, keys: { ...keys, variant }, lines: [...calls, ...work, ...remarks] };
    const result = generateAlone({ ...bare, lines: [...bare.lines, ...performed] });
    if (result.text === undefined) {
      if (variant === undefined) problem = result.problem;
      continue;
    }
    const generated = { name: '', text: result.text };
    const base = new Listing(generated, tokenize(generated, new Diagnostics()).tokens);
    const assignment = (each: Listing): string | undefined => each.find('^(SELECT .*)$')?.[0];
    if (base.find('^SOURCE-COMPUTER\\n(.*)$')?.[0] !== computer || assignment(base) !== assignment(listing))
      continue;
    const [own, automatic] = [
      withoutRoutine(blocks, dateRoutine),
      withoutRoutine(blocksOf(base), dateRoutine),
    ];
    return { ...bare, lines: [...bare.lines, ...recoverProcedure(own, automatic, listing, isOwn)] };
  }
  throw new Unrecoverable(
    1,
    problem === undefined
      ? 'No variant that Pacworks generates has its environment division.'
      : `Its files and work areas do not generate: ${problem}`,
  );
}

/** The date routine comes with the operators that call it, and so does its function if it is alone there. */
function withoutRoutine(blocks: readonly Block[], routine: string | undefined): Block[] {
  return blocks.flatMap((block) => {
    const children = withoutRoutine(block.children, routine);
    const emptied =
      children.length < block.children.length &&
      children.length + block.body.length === 0 &&
      block.title === '';
    return block.code === routine || emptied ? [] : { ...block, children };
  });
}

/** The default first. */
function variantsOf(): (string | undefined)[] {
  const schema = shapeOf({ type: 'P', kind: DEFINITION })?.fields.variant?.schema as {
    anyOf: { enum?: string[] }[];
  };
  return [undefined, ...(schema.anyOf[0]?.enum?.slice(1) ?? [])];
}

/** The lines of AUTHOR, INSTALLATION and the other paragraphs of free text. */
function remarksIn({ heading }: Listing): Map<string, string[]> {
  const paragraphs = new Map<string, string[]>();
  let lines: string[] = [];
  for (const remark of remarksOf(heading.find(({ text }) => text === 'ENVIRONMENT DIVISION')?.comments)) {
    const [, paragraph, text = remark] =
      /^(AUTHOR|INSTALLATION|DATE-WRITTEN|DATE-COMPILED|SECURITY|REMARKS)\.\s*(.*)$/.exec(remark) ?? [];
    if (paragraph !== undefined) paragraphs.set(paragraph, (lines = []));
    lines.push(text);
  }
  return paragraphs;
}

function optionsOf(listing: Listing): Content {
  const has = (pattern: string): boolean => listing.find(pattern) !== undefined;
  const start = listing.heading[0]?.line ?? 1;
  const [numbers, tags] = [/^\d{6}/.test(listing.lines[start - 1] ?? ''), listing.tagOf(start) !== ''];

  const [indexes] = listing.find('^01 INDICES(.*)$') ?? [];
  const [using] = listing.find('^PROCEDURE DIVISION USING (.*)$') ?? [];
  return {
    name: remarksIn(listing).get('AUTHOR')?.join(' '),
    nature: has('^F9099-ITER-FN$') ? undefined : 'no-loop',
    type:
      using === undefined && has('^F2099\\nGOBACK$') && !has('^SOURCE-COMPUTER\\nIBM')
        ? 'subprogram'
        : undefined,
    using: using?.split(' '),
    presenceTest: { 'LOW-VALUE': 'low-value', ZERO: 'zero' }[
      listing.find('NOT = (LOW-VALUE|ZERO) MOVE .1. TO PR-')?.[0] ?? ''
    ],
    numbering:
      listing.heading[0]?.tokens[0]?.column === 1
        ? tags
          ? 'tags-shifted'
          : 'shifted'
        : numbers
          ? tags
            ? undefined
            : 'numbers'
          : tags
            ? 'tags'
            : 'none',
    decimalPoint: has('DECIMAL-POINT IS COMMA') ? 'comma' : undefined,
    collation: has('COLLATING SEQUENCE EBCDIC') ? 'ebcdic' : undefined,
    quote: has('VALUE "WORKING"') ? 'double' : undefined,
    dateOrder: has(
      'MOVE DAT62 TO DAT81\\b|MOVE DAT82E TO DAT61C|WHEN .D. MOVE DAT-IN \\( 1 : 2 \\) TO DAT-MM',
    )
      ? 'month-first'
      : undefined,
    indexUsage: indexes === '' ? 'display' : indexes?.includes('-3') ? 'packed' : undefined,
  };
}

/** With a dictionary that holds nothing but what the design calls. */
function generateAlone(design: Design): Regenerated {
  const { drafts, standsFor } = shareStructures([], [design]);
  const taken = new Set<string>();
  const codes = new Map(
    drafts.map((draft) => [
      draft,
      takeCode(taken, [draft.own ?? '', ...structureCodes(draft.own ?? '')]) ?? '',
    ]),
  );
  const codeOf = (draft: DraftStructure): string => codes.get(standsFor(draft)) ?? '';
  const elements = new Elements(drafts);
  const structures = drafts.flatMap((draft) => [
    line('D', codeOf(draft), {}),
    ...elements.segmentLines(codeOf(draft), draft),
  ]);
  const reports = new Reports(elements);
  const program = designLines(design.code, design, codeOf, reports);
  const lines = [...elements.lines, ...structures, ...reports.lines, ...program];
  const problem = refusalOf(lines);
  return problem === undefined ? regenerator(lines)({ type: 'P', code: design.code }) : { problem };
}

/** Where a regenerated program first differs from its source, or loses one of its comments. */
export function mismatchOf(file: SourceFile, result: Regenerated, format?: CobolFormat): Setback | undefined {
  const at = (number: number, reason: string): Setback => ({
    place: { file: file.name, line: number, column: 1 },
    reason,
  });
  if (result.text === undefined) return at(1, `The design found in it does not generate: ${result.problem}`);
  const again = { name: '', text: result.text };
  const difference = firstDifference(significantTokens(file, format), significantTokens(again));
  if (difference) {
    const { left, right } = difference;
    return at(
      left?.line ?? 1,
      `The design found in it would generate ${right?.text ?? 'nothing'} here, not ${left?.text ?? 'the end'}.`,
    );
  }
  const commentsOf = (source: SourceFile, given?: CobolFormat): { line: number; text: string }[] => {
    const { tokens, comments } = tokenize(source, new Diagnostics(), { format: given });
    return [...tokens, { line: tokens.at(-1)?.line ?? 1, comments }].flatMap((token) =>
      remarksOf(token.comments).map((text) => ({ line: token.line, text: text.replace(/\s+/g, '') })),
    );
  };
  const kept = commentsOf(again)
    .map(({ text }) => text)
    .join('');
  const lost = commentsOf(file, format).find(({ text }) => !kept.includes(text));
  return lost && at(lost.line, 'The design found in it has no place for the comment before this line.');
}
