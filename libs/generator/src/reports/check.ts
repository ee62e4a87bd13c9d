import { byteWidth, hasControlCharacter, MAX_DIGITS } from '#cobol';
import type { Category, Located } from '#model';
import type { Context } from '../program/context';
import { endOf, type PlacedField } from './placement';
import { baseOf, isDetail, totalledIn, usesOf, type PrintedReport, type Use } from './report';
import { totalDigits } from './totals';

type Refuse = (where: Located, message: string, field?: string) => void;

/** Reports what cannot be printed as it is described. */
export function checkReport(
  printed: PrintedReport,
  reports: readonly PrintedReport[],
  context: Context,
): void {
  const { report, structures, envelope, width } = printed;
  const refuse: Refuse = (where, message, field) =>
    context.diagnostics.error(where, 'wrong-report', message, field);
  if (report.printer === '3800-fonts' || report.labels.some((label) => label.font !== undefined))
    context.diagnostics.error(
      report,
      'unsupported',
      'Pacworks does not generate the fonts of a 3800 printer.',
      'printer',
    );
  const [integers, decimals] = totalDigits(report);
  if (integers + decimals > MAX_DIGITS)
    refuse(
      report,
      `A total has ${MAX_DIGITS} digits at most, and this asks for ${integers} + ${decimals}.`,
      'integerDigits',
    );
  checkLabels(printed, context, refuse);
  for (const fields of structures.values()) checkColumns(fields, width, refuse);
  checkColumns(envelope, Infinity, refuse);
  const [first] = envelope;
  if (first && !envelope.some(({ role }) => role === 'line'))
    refuse(first.field, 'Structure 00 needs LIGNE, to say where the line goes in the record.');
  const last = structures.get('99')?.[0];
  if (last) refuse(last.field, 'Structures run from 01 to 98, since 99 is the label of the write.');
  for (const category of report.categories) checkCategory(category, refuse);
  for (const use of usesOf(printed)) checkLine(use, printed, reports, context, refuse);
  checkQueue(printed, refuse);
  for (const structure of structures.keys()) {
    const [totalled] = totalledIn(printed, structure);
    const fed = usesOf(printed).some(
      ({ line }) => line.structure === structure && (isDetail(line) || line.total !== undefined),
    );
    if (totalled && !fed)
      context.diagnostics.warn(
        totalled.field,
        'no-detail',
        'Nothing is totalled, since no line of type detail has this structure.',
        'operation',
      );
  }
}

function checkLabels({ report, width }: PrintedReport, context: Context, refuse: Refuse): void {
  const room = report.labelWidth ?? width;
  const gap = report.labels.findIndex((label, index) => Number(label.code) !== index + 1);
  report.labels.forEach((label, index) => {
    const text = label.text?.trimEnd() ?? '';
    if (index === gap)
      refuse(
        label,
        `Labels are numbered from 01 without a gap, so this one must be ${String(index + 1).padStart(2, '0')}.`,
      );
    if (hasControlCharacter(text))
      refuse(label, 'A label cannot hold a line end or another control character.', 'text');
    else if (byteWidth(text) > room)
      refuse(label, `This label takes ${byteWidth(text)} bytes, and a line has ${room}.`, 'text');
    if (text.includes(context.quote))
      context.diagnostics.warn(
        label,
        'quote-in-label',
        `${context.quote} prints as a blank in a label. Set the program's quote to the other one.`,
        'text',
      );
  });
}

function checkColumns(fields: readonly PlacedField[], width: number, refuse: Refuse): void {
  fields.forEach((placed, index) => {
    const { field, column } = placed;
    const before = fields[index - 1];
    if (before && endOf(before) >= column)
      refuse(
        field,
        `${field.code} starts in column ${column}, and ${before.field.code} ends in ${endOf(before)}.`,
        'column',
      );
    else if (endOf(placed) > width)
      refuse(field, `${field.code} ends in column ${endOf(placed)}, and a line has ${width}.`, 'column');
  });
}

function checkCategory(category: Category, refuse: Refuse): void {
  const [detail, second] = category.lines.filter(isDetail);
  const total = category.lines.find((line) => line.total !== undefined);
  if (category.lines.length === 0) refuse(category, 'A category needs lines.');
  if (second) refuse(second, 'A category has one detail line at most.', 'type');
  if (detail && total) refuse(total, 'A category has a detail line or total lines, not both.', 'total');
  const edge = category.lines.some(({ type }) => type === 'header' || type === 'footer');
  if (category.repeat !== undefined && (detail ?? total ?? edge))
    refuse(category, 'A repeated category has no detail, total, header or footer line.', 'repeat');
}

function checkLine(
  { line, rank }: Use,
  printed: PrintedReport,
  reports: readonly PrintedReport[],
  context: Context,
  refuse: Refuse,
): void {
  const { label, structure, total } = line;
  if (label !== undefined && !printed.report.labels.some(({ code }) => code === label))
    refuse(line, `The report has no label ${label}.`, 'label');
  if (structure !== undefined && structure !== '00' && !printed.structures.has(structure))
    refuse(line, `The report has no structure ${structure}.`, 'structure');
  if (line.absolute && (rank > 1 || line.skip === 0))
    refuse(line, "Only a category's first line can be absolute, with a skip of 1 or more.", 'absolute');
  if ((isDetail(line) || total !== undefined) && structure === undefined)
    refuse(line, 'A detail or total line needs a structure.');
  if (total === undefined || structure === undefined) return;
  if (total !== 'grand' && total > context.breakLevels)
    refuse(line, `A total at level ${total} needs a file with that many break levels.`, 'total');
  const base = baseOf(line, printed, reports);
  const fed =
    base && usesOf(base.report).some((use) => isDetail(use.line) && use.line.structure === base.structure);
  if (!base) refuse(line, `The program prints no report ${line.totalReport ?? ''}.`, 'totalReport');
  else if (!fed || totalledIn(base.report, base.structure).length === 0)
    refuse(
      line,
      `A total needs a detail line with structure ${base.structure} in ${base.report.report.code}, and a field there with operation total.`,
      'total',
    );
  else {
    const sums = totalledIn(base.report, base.structure).map(({ field }) => field.code);
    const stray = totalledIn(printed, structure).find(({ field }) => !sums.includes(field.code));
    if (stray) refuse(stray.field, `The detail line does not total ${stray.field.code}.`, 'operation');
  }
}

function checkQueue({ report, queue }: PrintedReport, refuse: Refuse): void {
  if (queue > 0 && report.categories.length > queue)
    refuse(report, `queueSize must hold the ${report.categories.length} categories, or be 0.`, 'queueSize');
}
