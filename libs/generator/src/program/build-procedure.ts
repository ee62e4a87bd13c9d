import { areaA, move, say, type Block, type Declarative, type Procedure, type Text } from '#cobol';
import { compareCodes } from '#model';
import { callsDateRoutine, dateRoutine } from '../code/dates';
import { mergeBlocks } from '../code/merge';
import { phrase } from '../code/operands';
import { readBlock, type UserBlock } from '../code/user-block';
import { lastRecordFlags, totalBreaks } from '../functions/breaks';
import { draft, type Draft } from '../functions/draft';
import { ending, sorting } from '../functions/ending';
import { matching } from '../functions/matching';
import { declaratives, declaredFiles, opening } from '../functions/opening';
import { plainReads, readsAhead } from '../functions/reading';
import { writing } from '../functions/writing';
import type { Reports } from '../reports';
import { fillChecked, transactionFunctions, type Transaction } from '../transactions';
import type { Context } from './context';
import { natureOf } from './natures';

export function procedureHeader({ program, diagnostics }: Context): Text {
  const parameters = (program.using ?? []).map((name) => phrase(name, program, 'using', diagnostics));
  return areaA(`PROCEDURE DIVISION${parameters.length > 0 ? ` USING ${parameters.join(' ')}` : ''}.`);
}

/** The automatic functions that the program's nature asks for, with the user's among them. */
export function buildProcedure(
  context: Context,
  transaction: Transaction | undefined,
  reports: Reports,
): Procedure {
  const nature = natureOf(context.program);
  const automatic = nature === 'procedure' ? [] : automaticFunctions(context, transaction, reports);
  const users = context.program.procedure.map((each) => readBlock(each, context));
  const merged = mergeBlocks([...automatic, ...dateFunction(users, context)], users, context);
  const sort = merged.findIndex((each) => each.label === 'F00' && each.origin.automatic);
  const blocks = merged.map((each, index): Block =>
    sort >= 0 && index === sort + 1
      ? { ...each, body: [{ kind: 'section', name: context.names.sortOutput }, ...each.body] }
      : each,
  );
  const declares = nature !== 'procedure' && declaredFiles(context).length > 0;
  const declared = declares ? blocks.find((each) => each.label === 'F0A') : undefined;
  const last = blocks.findLast((each) => compareCodes(each.label, 'F90') <= 0);
  const entry = nature === 'cics' ? [cicsEntry(context)] : [];
  return {
    header: procedureHeader(context),
    declaratives: declared ? sections(declared, context) : [],
    blocks: [...entry, ...blocks.filter((each) => each !== declared)],
    loop: nature === 'batch' && last ? { first: 'F05', last: last.label, label: 'F9099-ITER-FN' } : undefined,
  };
}

function automaticFunctions(
  context: Context,
  transaction: Transaction | undefined,
  reports: Reports,
): Draft[] {
  const nature = natureOf(context.program);
  return [
    ...declaratives(context),
    ...sorting(context),
    ...opening(context),
    ...(nature === 'batch' ? [...plainReads(context), ...ending(context)] : []),
    ...readsAhead(context),
    ...lastRecordFlags(context),
    ...matching(context),
    ...totalBreaks(context),
    ...(transaction ? transactionFunctions(transaction) : []),
    ...reports.functions(),
    ...writing(context, transaction && ((file) => fillChecked(file, transaction))),
    ...(nature === 'cics' ? [draft(context, '9099', 'Return to CICS', [say('DFHPC TYPE=RETURN')])] : []),
  ];
}

function cicsEntry(context: Context): Block {
  const body = [move('CSACDTA', 'TCACBAR')];
  return {
    label: 'F-ENTRY',
    title: '',
    control: { kind: 'always' },
    body,
    children: [],
    origin: context.automatic('entry'),
  };
}

export function dateFunction(users: readonly UserBlock[], context: Context): Draft[] {
  context.usesDateRoutine ||= users.some(({ steps }) =>
    steps.some(({ instruction }) => callsDateRoutine(instruction?.operator)),
  );
  if (!context.usesDateRoutine) return [];
  const routine = dateRoutine(context);
  const own = users.find(({ code, automatic }) => code === routine.code && automatic === 'replace');
  if (own && !context.options.replaceDateRoutine) {
    const message = `F${routine.code} is the date routine. Move that with dateRoutine, or allow this to replace it with replaceDateRoutine.`;
    context.diagnostics.error(own.block, 'date-routine', message);
  }
  return [routine];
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
