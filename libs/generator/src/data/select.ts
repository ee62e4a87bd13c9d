import { areaA, areaB, type Text } from '#cobol';
import type { Context } from '../program/context';
import type { ProgramFile } from '../program/file';
import { PORTABLE_UNITS, type Unit } from '../program/variants';

const RECORDING = { fixed: 'F', variable: 'V', undefined: 'U', spanned: 'S' };
const DEVICE_CLASSES = { sequential: 'UT', selective: 'DA', 'unit-record': 'UR' };
const FIRST_LOGICAL_UNIT = 10;

export function sentence(lines: readonly Text[]): Text[] {
  return lines.map((line, index) =>
    index === lines.length - 1 && !line.text.endsWith('.') ? { ...line, text: `${line.text}.` } : line,
  );
}

/** A file's entries in FILE-CONTROL and in the FILE SECTION, as the variant words them. */
export class FileEntries {
  private readonly unit: Unit;
  private readonly lines: boolean;

  /** `advances` tells whether the file is written with skips. */
  constructor(
    private readonly file: ProgramFile,
    advances: boolean,
    private readonly context: Context,
  ) {
    const { variant, options, diagnostics } = context;
    const { unit, organization } = file.call;
    this.unit = variant.units[unit ?? ''] ?? {};
    const asked = organization === 'line-sequential';
    this.lines =
      file.open !== 'sort' &&
      (asked || this.unit.lines === true || (advances && variant.printsText === true));
    if (asked && !variant.textFiles)
      diagnostics.error(
        file,
        'unsupported',
        `Variant ${options.variant} has no line-sequential files.`,
        'organization',
      );
    if (unit === undefined || unit in variant.units) return;
    const known = Object.keys(variant.units).join(', ') || 'none';
    if (PORTABLE_UNITS.includes(unit))
      diagnostics.warn(
        file,
        'ignored-unit',
        `Variant ${options.variant} has no unit ${unit}, so this is a plain sequential file.`,
        'unit',
      );
    else
      diagnostics.error(
        file,
        'unsupported',
        `Pacworks does not generate unit ${unit} for variant ${options.variant}. Its units are: ${known}.`,
        'unit',
      );
  }

  select(): Text[] {
    const { file, context } = this;
    const origin = context.automatic('SELECT', file);
    const indexed = file.organization === 'indexed';
    const optional = file.call.optional ?? (context.variant.optionalFiles === true && file.open === 'input');
    const clauses = [
      this.lines && 'ORGANIZATION LINE SEQUENTIAL',
      indexed && 'ORGANIZATION INDEXED',
      this.unit.select,
      file.access !== 'sequential' && `ACCESS MODE ${file.access.toUpperCase()}`,
      indexed && `RECORD KEY IS ${file.code}00-${file.recordKey?.code ?? ''}`,
      file.status !== undefined && `FILE STATUS IS ${file.status}`,
    ];
    return sentence([
      areaB(`SELECT ${optional ? 'OPTIONAL ' : ''}${file.name} ASSIGN TO ${this.target()}`, 0, origin),
      ...clauses.flatMap((clause) => (clause ? [areaB(clause, 4, origin)] : [])),
    ]);
  }

  description(): Text[] {
    const { file, context } = this;
    const { variant } = context;
    const origin = context.automatic('FD', file);
    const { blockSize = 0, blockUnit = 'records', recordFormat = 'fixed' } = file.call;
    if (file.open === 'sort') return [areaA(`SD  ${file.name}.`, origin)];
    const blocked = file.organization !== 'indexed' && !this.lines;
    const mode = RECORDING[variant.channels || recordFormat === 'fixed' ? recordFormat : 'variable'];
    const clauses = [
      this.unit.describe?.replaceAll('{dd}', file.code),
      // Only IBM's compilers read a size of zero as "left to the system".
      blocked &&
        blockUnit !== 'none' &&
        (blockSize > 0 || variant.recordingMode) &&
        `BLOCK CONTAINS ${blockSize} ${blockUnit.toUpperCase()}`,
      blocked && variant.recordingMode && `RECORDING MODE ${mode}`,
    ];
    return sentence([
      areaA(`FD  ${file.name}`, origin),
      ...clauses.flatMap((clause) => (clause ? [areaB(clause, 0, origin)] : [])),
    ]);
  }

  private target(): string {
    const { file, context, unit } = this;
    const { variant } = context;
    const pattern =
      file.organization === 'indexed'
        ? variant.assignIndexed
        : this.lines && variant.channels
          ? '{name}'
          : variant.assign;
    return pattern
      .replaceAll("'", context.quote)
      .replace('{device}', unit.device ?? variant.device ?? '')
      .replace(
        '{class}',
        DEVICE_CLASSES[file.call.unitType ?? (file.usage === 'print' ? 'unit-record' : 'sequential')],
      )
      .replace('{number}', () => this.logicalUnit())
      .replace('{name}', file.external + (unit.suffix ?? ''));
  }

  /** The three digits that end a six-character external name, or else the next free number. */
  private logicalUnit(): string {
    const given = ({ external }: ProgramFile): string | undefined => /^[A-Z]{3}(\d{3})$/.exec(external)?.[1];
    const files = this.context.files.filter(({ organization }) => organization !== 'memory');
    const taken = new Set(files.map(given));
    const free = files
      .map((_, index) => String(FIRST_LOGICAL_UNIT + index).padStart(3, '0'))
      .filter((each) => !taken.has(each));
    return given(this.file) ?? free[files.filter((each) => !given(each)).indexOf(this.file)] ?? '';
  }
}
