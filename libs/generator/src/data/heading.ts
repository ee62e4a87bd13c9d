import { areaA, areaB, isReserved, type Entry, type Text } from '#cobol';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { hasRecords } from '../program/file';
import type { Reports } from '../reports';
import { fileRecords } from './areas';
import { Beginning, REMARKS } from './beginning';
import { programId } from './constants';
import { FileEntries, sentence } from './select';

/** Everything before working storage. */
export function heading(context: Context, reports: Reports): Entry[] {
  const user = new Beginning(context);
  const files = context.files
    .filter((file) => file.organization !== 'memory')
    .map((file) => ({ file, entries: new FileEntries(file, reports.advances(file), context) }));
  const selects = [
    ...files.flatMap(({ file, entries }) =>
      orElse(sentence(user.code(`SELECT-${file.code}`)), entries.select()),
    ),
    ...sentence(user.code('FILE-CONTROL')),
  ];
  const inputOutput = [
    ...paragraph('FILE-CONTROL', selects),
    ...paragraph('I-O-CONTROL', sentence(user.code('I-O-CONTROL'))),
  ];
  const printing = files.some(({ file }) => reports.advances(file));
  return [
    ...identification(user, context),
    areaA('ENVIRONMENT DIVISION.'),
    ...configuration(user, printing, context),
    ...paragraph('INPUT-OUTPUT SECTION', inputOutput),
    areaA('DATA DIVISION.'),
    ...paragraph(
      'FILE SECTION',
      files.flatMap(({ file, entries }) => [
        ...entries.description(),
        ...(hasRecords(file) ? fileRecords(file, context) : reports.record(file)),
      ]),
    ),
  ];
}

function orElse(own: readonly Text[], generated: readonly Text[]): readonly Text[] {
  return own.length > 0 ? own : generated;
}

function paragraph(name: string, entries: readonly Entry[]): Entry[] {
  return entries.length > 0 ? [areaA(`${name}.`), ...entries] : [];
}

/** A paragraph of one line, unless the user gives its text. */
function replaceable(name: string, text: string, user: Beginning): Entry[] {
  const own = sentence(user.code(name));
  return own.length > 0 ? paragraph(name, own) : [areaA(`${name}. ${text}.`)];
}

function identification(user: Beginning, context: Context): Entry[] {
  const id = programId(context);
  return [
    ...user
      .code('PROCESS')
      .map((line) => areaA(`PROCESS ${line.text.replace(/^(PROCESS|CBL)\s+/i, '')}`, line.origin)),
    areaA('IDENTIFICATION DIVISION.'),
    ...replaceable('PROGRAM-ID', isReserved(id) ? literal(id, context.options) : id, user),
    ...REMARKS.flatMap((name) => user.remarks(name, name === 'AUTHOR' ? context.program.name : undefined)),
  ];
}

function configuration(user: Beginning, printing: boolean, { variant, options, names }: Context): Entry[] {
  const ebcdic = options.collation === 'ebcdic';
  const before = [
    ...(variant.channels && printing ? [`C01 IS ${names.newPage}`, `CSP IS ${names.overprint}`] : []),
    ...(ebcdic ? ['ALPHABET EBCDIC-ORDER IS EBCDIC'] : []),
  ];
  const specialNames = [
    ...before.map((text) => areaB(text)),
    ...user.code('SPECIAL-NAMES').map((line) => ({ ...line, text: line.text.replace(/\.$/, '') })),
    ...(options.decimalPoint === 'comma' ? [areaB('DECIMAL-POINT IS COMMA')] : []),
  ];
  const collating = 'PROGRAM COLLATING SEQUENCE EBCDIC-ORDER';
  const computer = user
    .code('OBJECT-COMPUTER')
    .map((line) => ({ ...line, text: line.text.replace(/\.$/, '') }));
  return [
    areaA('CONFIGURATION SECTION.'),
    ...replaceable('SOURCE-COMPUTER', variant.computer, user),
    ...(computer.length > 0
      ? paragraph('OBJECT-COMPUTER', sentence([...computer, ...(ebcdic ? [areaB(collating)] : [])]))
      : [areaA(`OBJECT-COMPUTER. ${variant.computer}${ebcdic ? ` ${collating}` : ''}.`)]),
    ...paragraph('SPECIAL-NAMES', sentence(specialNames)),
  ];
}
