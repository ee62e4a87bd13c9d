import {
  areaA,
  field,
  group,
  jump,
  move,
  perform,
  quote,
  say,
  when,
  type Block,
  type CobolProgram,
  type DataItem,
  type Entry,
} from '#cobol';
import { checkReferences } from '../code/references';
import { dateAreas } from '../data/constants';
import { indexes } from '../data/variables';
import { workAreas } from '../data/work';
import { draft, type Draft } from '../functions/draft';
import { receptionParts } from './categories';
import { checkAreas, dateChecks, numberCheck } from './checks';
import { fieldTables, hostRequest, identification, items, screenRecords, sharedAreas, stamps } from './data';
import { displayFunctions, displayParts, screenRoutines } from './display';
import {
  accessRoutines,
  exits,
  feedbackStorage,
  fileSections,
  filesOf,
  fileStorage,
  openAll,
  type ScreenFile,
} from './io';
import { closeCategory, receptionFunctions } from './reception';
import { set, type Unit } from './unit';
import { addOperators, mergeScreen } from './user-code';
import { windowArea, windowRoutine, type ScreenWindow } from './windows';

/** A program that the monitor calls, from its own data and blocks. */
export function calledProgram(
  unit: Unit,
  files: readonly ScreenFile[],
  data: readonly Entry[],
  blocks: readonly Block[],
  head: readonly Entry[] = [],
): CobolProgram {
  return {
    origin: unit.automatic('program'),
    heading: [...identification(unit), ...fileSections(unit, files)],
    storage: [
      areaA('WORKING-STORAGE SECTION.'),
      ...head,
      ...stamps(unit),
      field(1, 'IK', 'X', "'0'"),
      ...hostRequest(unit),
      ...feedbackStorage(unit),
      ...fileStorage(unit, files),
      ...screenRecords(unit),
      ...data,
      areaA('LINKAGE SECTION.'),
      ...sharedAreas(unit).areas,
    ],
    optional: new Set(),
    procedure: {
      header: areaA('PROCEDURE DIVISION USING COMMON-AREA COMMUNICATION-MONITOR.'),
      declaratives: [],
      blocks,
    },
  };
}

export function screenProgram(unit: Unit, windows: readonly ScreenWindow[]): CobolProgram {
  const files = filesOf(unit, unit.screen.helpProgram !== undefined);
  const work = workAreas(unit);
  addOperators(unit, windows);
  const blocks = mergeScreen(
    unit,
    [
      ...opening(unit, files),
      ...receptionFunctions(unit),
      ...displayFunctions(unit),
      draft(unit, '80', 'Access routines'),
      draft(unit, '81', 'Routines'),
    ],
    {
      ...receptionParts(unit),
      ...displayParts(unit),
      80: accessRoutines(unit, files),
      81: [
        ...exits(unit, files),
        ...screenRoutines(unit),
        numberCheck(unit),
        ...dateChecks(unit),
        closeCategory(unit),
        ...(windows.length > 0 ? [windowRoutine(unit, windows)] : []),
      ],
    },
  );
  const data = [
    ...variables(unit),
    ...fieldTables(unit),
    ...dateAreas(unit),
    ...checkAreas(),
    ...(windows.length > 0 ? [windowArea()] : []),
    ...indexes(unit),
    ...work.tail,
  ];
  const program = calledProgram(unit, files, data, blocks, work.head);
  checkReferences(program, unit);
  return program;
}

function variables(unit: Unit): DataItem[] {
  const { screen, accesses } = unit;
  const lengths = new Map<string, number>();
  for (const { structure, records } of accesses) {
    lengths.set(`5-${structure}00-LTH`, records.length);
    for (const { code, length } of records.specifics)
      lengths
        .set(`5-${structure}${code}-LTH`, length)
        .set(`5-${structure}${code}-LTHV`, length + (records.common?.length ?? 0));
  }
  lengths.set(unit.name('5', 'LENGTH'), sharedAreas(unit).length);
  return [
    group(1, 'CONVERSATION-VARIABLES', [
      ...items(5, 'OPER X, OPERD X, CATX X, CATM X, FT X, ICF X, OCF X, SCR-ER X, CAT-ER X, DEL-ER X'),
      ...items(5, "ICATR S9(4), IDER S9(4), ICURS S9(4), IRANK 9(3), DATSET X '-', TIMDAY X(8)"),
      group(5, 'TIMCO', items(10, 'TIMCOG X(6), TIMCOC XX')),
      field(5, 'PRDOC', 'X(8)', quote(screen.helpProgram ?? '')),
      field(5, unit.name('5', 'PROGE'), 'X(8)', quote(screen.programId)),
      ...[...new Set(accesses.map(({ code }) => code))].map((code) => field(5, `${code}-CF`, 'X', "'0'")),
    ]),
    group(
      1,
      'RECORD-LENGTHS',
      [...lengths].map(([name, length]) => field(5, name, 'S9(5)', `+${length}`)),
    ),
  ];
}

function opening(unit: Unit, files: readonly ScreenFile[]): Draft[] {
  const { layout, screen } = unit;
  const cursor = layout.positions.findIndex(({ field: each }) => each.source.cursor) + 1;
  const resume = when(`${unit.common('DOC')} = '2' OR '3'`, [
    set('1', unit.common('DOC')),
    move(unit.common('XTERM'), 'HE00-XTERM'),
    perform('F80-HE00-R'),
    when("IK = '0'", [move('HE00-SCREEN', unit.name('O')), jump('F8Z10')]),
  ]);
  return [
    draft(unit, '01', 'Initializations'),
    draft(unit, '0101', 'Open the files', [
      ...openAll(unit, files),
      say('ACCEPT DATOR FROM DATE'),
      when("DATOA < '61'", [set('20', 'CENTUR')], [set('19', 'CENTUR')]),
      // A screen that branches to itself is entered afresh, with nothing to receive.
      move('SPACE', unit.common('PROGR')),
    ]),
    draft(unit, '0110', 'Start a cycle', [
      move('SPACE', 'OPER OPERD CATM CAT-ER DE-ATT'),
      set('0', 'CATX FT'),
      set('1', 'ICF OCF SCR-ER'),
      move('ZERO', 'ICATR IEMQL'),
      move("ALL '0'", 'DE-ERR DE-ER-FIELDS SCREEN-INDICATORS'),
      ...(cursor > 0 ? [set('X', `DE-AT (4 ${cursor})`)] : []),
      when(`${unit.common('PROGR')} NOT = PROGR`, [set('0', 'ICF')]),
      ...(screen.helpProgram === undefined ? [] : [resume]),
    ]),
  ];
}
