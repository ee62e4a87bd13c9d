import { areaA, field, type CobolProgram, type Entry } from '#cobol';
import { checkReferences } from '../code/references';
import { fileAreas, prepareDescription } from '../data/areas';
import { constants, dateAreas, type Stamp } from '../data/constants';
import { heading } from '../data/heading';
import { counters, flags, indexes, matchingKeys, statuses } from '../data/variables';
import { workAreas } from '../data/work';
import { Reports } from '../reports';
import { Transaction, validationVariables } from '../transactions';
import { buildProcedure, procedureHeader } from './build-procedure';
import type { Context } from './context';
import { natureOf } from './natures';
import { described, plainCobol, textEntries } from './plain-cobol';

export function buildProgram(context: Context, stamp: Stamp | undefined): CobolProgram {
  for (const file of context.dataFiles) prepareDescription(file, context);
  const nature = natureOf(context.program);
  const origin = context.automatic('program');
  if (nature === 'cobol' || nature === 'fragment')
    return {
      origin,
      heading: [],
      storage: nature === 'cobol' ? plainCobol(context) : fragment(context),
      optional: new Set(),
    };

  const work = workAreas(context);
  const transaction = Transaction.of(context);
  const reports = new Reports(context);
  // The code comes first, since it decides which indexes and work areas are needed.
  const procedure = nature === 'cobol-procedure' ? undefined : buildProcedure(context, transaction, reports);
  const stamps = constants(context, stamp, transaction !== undefined);
  const marker = {
    ...field(1, context.names.userAreas, 'X'),
    origin: context.automatic(context.names.userAreas),
  };
  const variables = [
    ...dateAreas(context),
    ...flags(context),
    ...indexes(context),
    ...matchingKeys(context),
    ...counters(context),
    ...statuses(context),
    ...validationVariables(transaction, context),
    ...reports.variables(),
    ...fileAreas(context),
  ];
  const program: CobolProgram = {
    origin,
    heading: heading(context, reports),
    storage: [
      areaA('WORKING-STORAGE SECTION.'),
      ...work.head,
      ...stamps,
      ...variables,
      marker,
      ...work.tail,
      ...(procedure ? [] : ownProcedure(context)),
    ],
    // Stamps that were asked for are there to be found in the load module.
    optional: new Set([...stamps.filter((item) => !stamp || item.loose), ...variables, marker]),
    procedure,
  };
  checkReferences(program, context);
  return program;
}

function ownProcedure(context: Context): Entry[] {
  const entries = plainCobol(context);
  const headed = entries.some(
    (entry) => entry.kind === 'text' && /^PROCEDURE\s+DIVISION\b/i.test(entry.text),
  );
  return headed ? entries : [procedureHeader(context), ...entries];
}

/** Text and record descriptions with no division around them. */
function fragment(context: Context): Entry[] {
  const { head, tail } = workAreas(context);
  const files = context.dataFiles.filter(({ organization }) => organization !== 'memory');
  return [
    ...context.program.beginning.flatMap((line) => textEntries(line, 'D', context)),
    ...files.flatMap((file) => described(file, context)),
    ...head,
    ...tail,
  ];
}
