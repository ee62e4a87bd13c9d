import {
  areaA,
  field,
  group,
  type Block,
  type CobolProgram,
  type Declarative,
  type Entry,
  type Procedure,
} from '#cobol';
import { compareCodes } from '#model';
import { dateRoutine } from '../code/dates';
import { mergeBlocks } from '../code/merge';
import { checkReferences } from '../code/references';
import { readBlock } from '../code/user-block';
import { fileAreas, prepareDescription } from '../data/areas';
import { constants, dateAreas, type Stamp } from '../data/constants';
import { heading } from '../data/heading';
import { block, counters, flags, indexes, matchingKeys, statuses } from '../data/variables';
import { workAreas } from '../data/work';
import { lastRecordFlags, totalBreaks } from '../functions/breaks';
import type { Draft } from '../functions/draft';
import { ending, sorting } from '../functions/ending';
import { matching } from '../functions/matching';
import { declaratives, declaredFiles, opening } from '../functions/opening';
import { plainReads, readsAhead } from '../functions/reading';
import { writing } from '../functions/writing';
import type { Context } from './context';
import type { Variant } from './variants';

export function buildProgram(context: Context, variant: Variant, stamp: Stamp | undefined): CobolProgram {
  for (const file of context.dataFiles)
    prepareDescription(file.call, file.code, file.records, file.organization !== 'memory', context);
  const work = workAreas(context);
  const procedure = buildProcedure(context);
  const errors =
    context.userErrors > 0
      ? [group(5, 'UT-ERUT', [{ ...field(10, 'UT-UPR', 'X', 'ZERO'), occurs: context.userErrors }])]
      : [];
  const storage: Entry[] = [
    areaA('WORKING-STORAGE SECTION.'),
    ...work.head,
    ...constants(context, stamp, false),
    ...dateAreas(context),
    ...flags(context),
    ...indexes(context),
    ...matchingKeys(context),
    ...counters(context),
    ...statuses(context),
    ...block(context.names.validation, errors, context),
    ...fileAreas(context),
    { ...field(1, context.names.userAreas, 'X'), origin: context.automatic(context.names.userAreas) },
    ...work.tail,
  ];
  const program = {
    origin: context.automatic('program'),
    heading: heading(context, variant, () => undefined),
    storage,
    procedure,
  };
  checkReferences(program, context);
  return program;
}

function buildProcedure(context: Context): Procedure {
  const looping = (context.program.nature ?? 'batch') === 'batch';
  const drafts: Draft[] = [
    ...declaratives(context),
    ...sorting(context),
    ...opening(context),
    ...(looping ? [...plainReads(context), ...ending(context)] : []),
    ...readsAhead(context),
    ...lastRecordFlags(context),
    ...matching(context),
    ...totalBreaks(context),
    ...writing(context),
  ];
  const users = context.program.procedure.map((each) => readBlock(each, context));
  let blocks = mergeBlocks(drafts, users, context);
  if (context.usesDateRoutine) blocks = mergeBlocks([...drafts, dateRoutine(context)], users, context);
  const sort = blocks.findIndex((each) => each.label === 'F00' && each.origin.automatic);
  blocks = blocks.map((each, index) =>
    sort >= 0 && index === sort + 1
      ? { ...each, body: [{ kind: 'section', name: context.names.sortOutput }, ...each.body] }
      : each,
  );
  const declared =
    declaredFiles(context).length > 0 ? blocks.find((each) => each.label === 'F0A') : undefined;
  const last = blocks.findLast((each) => compareCodes(each.label, 'F90') <= 0);
  return {
    header: areaA('PROCEDURE DIVISION.'),
    declaratives: declared ? sections(declared, context) : [],
    blocks: blocks.filter((each) => each !== declared),
    loop: looping && last ? { first: 'F05', last: last.label, label: 'F9099-ITER-FN' } : undefined,
  };
}

/** Each indexed file has a section, which takes its own block and those up to the next file's. */
function sections({ children }: Block, context: Context): Declarative[] {
  const files = declaredFiles(context);
  return files.map((file, index) => {
    const next = files[index + 1];
    const inside = ({ label }: Block): boolean =>
      (index === 0 || compareCodes(label, `F0A${file.code}`) >= 0) &&
      (!next || compareCodes(label, `F0A${next.code}`) < 0);
    return { section: `SEC${file.code}`, file: file.name, blocks: children.filter(inside) };
  });
}
