import type { Picture } from '#cobol';
import type { Report, ReportField } from '#model';
import { storedAs } from '../layout/formats';
import type { Context } from '../program/context';

export interface PlacedField {
  readonly field: ReportField;
  readonly column: number;
  readonly picture: Picture;
  readonly blankWhenZero: boolean;
  /** What a reserved element of a spool record stands for. */
  readonly role?: 'line' | 'skip';
}

const ROLES: Readonly<Record<string, PlacedField['role']>> = { LIGNE: 'line', SAUT: 'skip', LSKP: 'skip' };

/** Each structure's fields with their pictures, from left to right. */
export function placeFields(
  report: Report,
  width: number,
  context: Context,
): Map<string, readonly PlacedField[]> {
  const structures = new Map<string, PlacedField[]>();
  for (const field of report.structures) {
    const fields = structures.get(field.prefix) ?? [];
    structures.set(field.prefix, fields);
    const placed = place(field, width, context);
    if (placed) fields.push(placed);
  }
  for (const fields of structures.values()) fields.sort((a, b) => a.column - b.column);
  return structures;
}

function place(field: ReportField, width: number, context: Context): PlacedField | undefined {
  const { diagnostics, resolver } = context;
  const code = field.element ?? field.code;
  const role = field.prefix === '00' ? ROLES[code] : undefined;
  const known = resolver.element(code);
  const format = role === 'line' ? `X(${width})` : (field.format ?? (role && '99'));
  const picture = (format === undefined ? known?.formats?.output : storedAs(format))?.picture;
  if (field.origin.refused?.length || known?.broken) return undefined;
  if (field.column === undefined)
    return diagnostics.error(field, 'missing-key', `${field.code} needs a column.`);
  if (!picture) {
    const message = `${code} has no format in the dictionary. Define it, or give it a format here.${known ? '' : resolver.suggestElement(code)}`;
    return diagnostics.error(field, 'unknown-element', message);
  }
  checkDecimalPoint(field, picture, context);
  const blank = field.blankWhenZero ?? known?.element.blankWhenZero ?? false;
  const blankable = picture.category !== 'alphanumeric' && !/[S*]/.test(picture.text);
  if (blank && !blankable)
    diagnostics.error(
      field,
      'wrong-key',
      `COBOL does not allow blankWhenZero with the picture ${picture.text}.`,
      'blankWhenZero',
    );
  return { field, column: field.column, picture, blankWhenZero: blank, role };
}

/** The other sign only separates thousands, so that a picture written for the wrong one shifts every figure. */
function checkDecimalPoint(
  field: ReportField,
  { text, category }: Picture,
  { options, diagnostics }: Context,
): void {
  const [point, other] = options.decimalPoint === 'comma' ? [',', '.'] : ['.', ','];
  if (category !== 'edited' || text.includes(point) || text.includes('V') || !text.includes(other)) return;
  if (/^9{1,2}(?!9|\()/.test(text.slice(text.lastIndexOf(other) + 1))) {
    const message = `The decimal point of this program is "${point}", so ${text} shows no decimals. Change the picture, or decimalPoint.`;
    diagnostics.warn(field, 'decimal-point', message);
  }
}

export function endOf({ column, picture }: PlacedField): number {
  return column + picture.size - 1;
}
