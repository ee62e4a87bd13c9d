import { add, endLabel, jump, label, move, when, type Statement } from '#cobol';
import { allOf, type Context } from '../program/context';
import type { DataFile } from '../program/file';
import { draft, type Draft } from './draft';
import { copyRecord, readNext } from './io';

/** F05: reads the inputs that have no break. It also marks the start of an iteration. */
export function plainReads(context: Context): Draft[] {
  const each = context.inputs
    .filter((file) => file.breaks === 0)
    .map((file) => {
      const name = `F05${file.code}`;
      const body = [
        label(`${name}-10`),
        ...readNext(file, exhausted(file, name, context), `${file.code}-FT`, context),
        ...taken(file, context),
      ];
      return draft(context, `05${file.code}`, `Read ${file.code}`, body, {
        guard: readGuard(file, context),
        cause: file,
      });
    });
  return [draft(context, '05', 'Start an iteration'), ...each];
}

/** F10: makes the record read ahead the current one, and reads the next. */
export function readsAhead(context: Context): Draft[] {
  const { names } = context;
  const each = context.inputs
    .filter((file) => file.breaks > 0)
    .map((file) => {
      const { code } = file;
      const name = `F10${code}`;
      const body = [
        label(`${name}-10`),
        move(`${code}-${names.last}`, `${code}-${names.first}`),
        ...(file.matches === 0 && context.breaking.includes(file)
          ? [move(names.closedLevel, names.openedLevel)]
          : []),
        when(context.on(`${code}-FI`), exhausted(file, name, context)),
        ...copyRecord(file, code, `1-${code}`),
        ...taken(file, context),
        ...readNext(file, [move(context.digit(1), `${code}-FI`)], `${code}-FI`, context),
      ];
      return draft(context, `10${code}`, `Read ${code}`, body, {
        guard: file.matches > 0 ? readGuard(file, context) : undefined,
        cause: file,
      });
    });
  return each.length > 0 ? [draft(context, '10', 'Read the files with breaks'), ...each] : [];
}

/** A matched file moves on once its record has taken part, and waits for the others' duplicates if it has none. */
function readGuard(file: DataFile, context: Context): string | undefined {
  return allOf(file.breaks < file.matches && context.closes(file.matches), context.takesPart(file));
}

function exhausted(file: DataFile, block: string, context: Context): Statement[] {
  return [
    move(context.digit(1), `${file.code}-FT`),
    ...(file.matches > 0 ? [move('HIGH-VALUE', `${file.code}IND`)] : []),
    jump(endLabel(block)),
  ];
}

function taken(file: DataFile, context: Context): Statement[] {
  const keys = file.keys
    .slice(0, file.matches)
    .map((key) => move(`${file.code}00-${key.code}`, `${file.code}-IN-${key.code}`));
  return [...keys, add('1', context.counter(file))];
}
