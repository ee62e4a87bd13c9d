import { endLabel, jump, say, type Statement } from '#cobol';
import type { Context } from '../program/context';
import { isOpened, isTable } from '../program/file';
import { draft, type Draft } from './draft';

const SORT_RETURN = '9999';

function stop({ program }: Context): Statement {
  return { kind: 'stop', text: program.using || program.type === 'subprogram' ? 'GOBACK' : 'STOP RUN' };
}

/** F20: closes the files and stops, once every input is exhausted. */
export function ending(context: Context): Draft[] {
  const closes = context.files
    .filter((file) => isOpened(file) && !isTable(file))
    .map((file) =>
      draft(context, `20${file.code}`, `Close ${file.code}`, [say(`CLOSE ${file.name}`)], { cause: file }),
    );
  const sorts = context.inputs.filter((file) => file.open === 'sort');
  const unsorted = sorts.find((file) => !file.call.sortFrom);
  if (unsorted && !context.program.procedure.some(({ code }) => code === '2099')) {
    const message = `Nothing ends the loop over ${unsorted.code}. Give it sortFrom, or write the SORT and a sub-function 2099 that leaves its output procedure.`;
    context.diagnostics.error(unsorted, 'missing-sort', message, 'open');
  }
  // Under a SORT the loop is an output procedure, which ends by reaching its last paragraph.
  const last =
    sorts.length === 0
      ? [stop(context)]
      : sorts.some((file) => file.call.sortFrom)
        ? [jump(endLabel(`F${SORT_RETURN}`))]
        : [];
  return [
    draft(context, '20', 'End of the run', [], { guard: `FT = ALL ${context.digit(1)}` }),
    ...closes,
    ...(last.length > 0 ? [draft(context, '2099', 'Stop', last)] : []),
  ];
}

/** F00 and F9999: a SORT whose output procedure is the rest of the program. */
export function sorting(context: Context): Draft[] {
  const [file, second] = context.inputs.filter((each) => each.call.sortFrom);
  const input = context.file(file?.call.sortFrom);
  if (second)
    context.diagnostics.error(
      second,
      'wrong-file-call',
      'Only one file of a program can have sortFrom.',
      'sortFrom',
    );
  if (!file || !input) return [];
  const keys = file.keys.map((key) => `${file.code}00-${key.code}`).join(' ');
  const sort = say(
    `SORT ${file.name} ON ASCENDING KEY ${keys} WITH DUPLICATES IN ORDER USING ${input.name} OUTPUT PROCEDURE ${context.names.sortOutput}`,
  );
  return [
    draft(context, '00', `Sort ${input.code} into ${file.code}`, [sort, stop(context)], { cause: file }),
    draft(context, SORT_RETURN, 'Return to the sort', [], { cause: file }),
  ];
}
