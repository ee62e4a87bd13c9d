import { add, choose, label, say, type Statement } from '#cobol';
import { allOf, type Context } from '../program/context';
import { currentArea, hasRecords, INPUT_USAGES, isOpened, type DataFile } from '../program/file';
import { draft, type Draft } from './draft';
import { copyRecord, isType } from './io';

/** How a checked output gets its record from the transaction and its error vectors. */
export type FillChecked = (file: DataFile) => Statement[];

/** F90: one write an iteration on each sequential output. */
export function writing(context: Context, fillChecked?: FillChecked): Draft[] {
  const outputs = context.dataFiles.filter(
    (file) =>
      !INPUT_USAGES.includes(file.usage) &&
      isOpened(file) &&
      file.access === 'sequential' &&
      file.open !== 'update',
  );
  const each = outputs.map((file) => {
    const linked = context.file(file.from);
    const source = linked && hasRecords(linked) ? linked : undefined;
    const fill =
      file.usage === 'checked-output'
        ? (fillChecked?.(file) ?? [])
        : source
          ? copyRecord(
              source,
              (source.usage === 'master' ? '2-' : currentArea(source)) + source.code,
              file.code,
              file,
            )
          : [];
    const body = [
      ...fill,
      write(file, context),
      label(`F90${file.code}-99`),
      add('1', context.counter(file)),
    ];
    return draft(context, `90${file.code}`, `Write ${file.code}`, body, {
      guard: source && writeGuard(source, context),
      cause: file,
    });
  });
  return each.length > 0 ? [draft(context, '90', 'Write the outputs'), ...each] : [];
}

function writeGuard(source: DataFile, context: Context): string | undefined {
  if (source.usage !== 'master' || source.matches === 0) return context.takesPart(source);
  return allOf(context.on(`${source.code}-OC${source.matches}`), context.closes(source.matches));
}

function write(file: DataFile, context: Context): Statement {
  const whole = say(`WRITE ${file.code}00`);
  if (
    !file.variable ||
    file.usage === 'checked-output' ||
    (file.call.description ?? 'redefined') !== 'redefined'
  )
    return whole;
  const arms = file.records.specifics.flatMap((part) => {
    const condition = isType(file, part, '', context);
    return condition === undefined ? [] : [{ condition, body: [say(`WRITE ${file.code}${part.code}`)] }];
  });
  return arms.length > 0 ? choose(arms, [whole]) : whole;
}
