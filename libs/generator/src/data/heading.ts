import { areaA, areaB, filler, group, isReserved, type DataItem, type Entry, type Text } from '#cobol';
import { COMMON } from '../layout/records';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { hasRecords, isPrint, type DataFile, type ProgramFile } from '../program/file';
import type { Variant } from '../program/variants';
import { descriptionOf } from './areas';
import { programId } from './constants';
import { describeRecords } from './describe';

/** The record of a file that other parts of the generator shape: a print file, or one with error vectors. */
export type SpecialRecords = (file: ProgramFile) => readonly DataItem[] | undefined;

/** Everything before working storage. */
export function heading(context: Context, variant: Variant, special: SpecialRecords): Entry[] {
  const files = context.files.filter((file) => file.organization !== 'memory');
  const { program, options } = context;
  const id = programId(context);
  const ebcdic = options.collation === 'ebcdic';
  const specialNames = [
    ...(variant.channels && files.some(isPrint)
      ? [`C01 IS ${context.names.newPage}`, `CSP IS ${context.names.overprint}`]
      : []),
    ...(ebcdic ? ['ALPHABET EBCDIC-ORDER IS EBCDIC'] : []),
    ...(options.decimalPoint === 'comma' ? ['DECIMAL-POINT IS COMMA'] : []),
  ];
  return [
    areaA('IDENTIFICATION DIVISION.'),
    areaA(`PROGRAM-ID. ${isReserved(id) ? literal(id, options) : id}.`),
    ...(program.name === undefined ? [] : [{ kind: 'remark', name: 'AUTHOR', text: program.name } as const]),
    areaA('ENVIRONMENT DIVISION.'),
    areaA('CONFIGURATION SECTION.'),
    areaA(`SOURCE-COMPUTER. ${variant.computer}.`),
    areaA(`OBJECT-COMPUTER. ${variant.computer}${ebcdic ? ' PROGRAM COLLATING SEQUENCE EBCDIC-ORDER' : ''}.`),
    ...(specialNames.length > 0
      ? [areaA('SPECIAL-NAMES.'), ...sentence(specialNames.map((text) => areaB(text)))]
      : []),
    ...(files.length > 0
      ? [
          areaA('INPUT-OUTPUT SECTION.'),
          areaA('FILE-CONTROL.'),
          ...files.flatMap((file) => select(file, variant, context)),
        ]
      : []),
    areaA('DATA DIVISION.'),
    ...(files.length > 0 ? [areaA('FILE SECTION.')] : []),
    ...files.flatMap((file) => [
      ...fileDescription(file, variant, context),
      ...(special(file) ?? (hasRecords(file) ? fileRecords(file, context) : [])),
    ]),
  ];
}

function sentence(lines: readonly Text[]): Text[] {
  return lines.map((line, index) => (index === lines.length - 1 ? { ...line, text: `${line.text}.` } : line));
}

function select(file: ProgramFile, variant: Variant, context: Context): Text[] {
  const origin = context.automatic('SELECT', file);
  const indexed = file.organization === 'indexed';
  const lines =
    file.open !== 'sort' && (file.organization === 'lines' || (file.usage === 'print' && !variant.channels));
  const clauses = [
    lines && 'ORGANIZATION LINE SEQUENTIAL',
    indexed && 'ORGANIZATION INDEXED',
    file.access !== 'sequential' && `ACCESS MODE ${file.access.toUpperCase()}`,
    indexed && `RECORD KEY IS ${file.code}00-${file.recordKey?.code ?? ''}`,
    file.status !== undefined && `FILE STATUS IS ${file.status}`,
  ];
  const target = indexed ? literal(file.external, context.options) : `UT-S-${file.external}`;
  return sentence([
    areaB(`SELECT ${file.call.optional ? 'OPTIONAL ' : ''}${file.name} ASSIGN TO ${target}`, 0, origin),
    ...clauses.flatMap((clause) => (clause ? [areaB(clause, 4, origin)] : [])),
  ]);
}

const RECORDING = { fixed: 'F', variable: 'V', undefined: 'U', spanned: 'S' };

function fileDescription(file: ProgramFile, variant: Variant, context: Context): Text[] {
  const origin = context.automatic('FD', file);
  const { blockSize = 0, blockUnit = 'records', recordFormat = 'fixed', unit } = file.call;
  if (file.open === 'sort') return [areaA(`SD  ${file.name}.`, origin)];
  const blocked = file.organization === 'sequential' && (file.usage !== 'print' || variant.channels);
  const clauses = [
    (unit === 'EXT' || unit === 'EXLS') && 'EXTERNAL',
    blocked && blockUnit !== 'none' && `BLOCK CONTAINS ${blockSize} ${blockUnit.toUpperCase()}`,
    blocked &&
      variant.recordingMode &&
      `RECORDING MODE ${RECORDING[variant.channels || recordFormat === 'fixed' ? recordFormat : 'variable']}`,
  ];
  return sentence([
    areaA(`FD  ${file.name}`, origin),
    ...clauses.flatMap((clause) => (clause ? [areaB(clause, 0, origin)] : [])),
  ]);
}

/** A record is described as far as the program uses it in the file's own area. */
export function fileRecords(file: DataFile, context: Context): DataItem[] {
  const varying = file.variable || file.organization === 'lines';
  const how = {
    ...descriptionOf(file, '', context),
    inFile: true,
    unpadded: file.variable,
    fixedTables: !varying,
  };
  const all = describeRecords(file.records, how);
  const [first] = all;
  const plain =
    !file.variable &&
    file.organization !== 'indexed' &&
    (file.call.description ?? 'redefined') === 'redefined';
  if (!plain || !first) return all;
  const counted = file.records.common?.items.some(function hasCounter(item): boolean {
    return item.dependingOn !== undefined || item.children.some(hasCounter);
  });
  if ((file.usage === 'result' || file.usage === 'selected') && !counted) {
    return [{ ...group(1, file.code + COMMON, filler(10, file.records.length)), origin: how.originOf(file) }];
  }
  return file.breaks > 0 ? [first] : all;
}
