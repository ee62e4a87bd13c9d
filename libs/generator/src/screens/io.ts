import {
  areaA,
  areaB,
  field,
  jump,
  move,
  perform,
  quote,
  say,
  when,
  type Block,
  type DataItem,
  type Entry,
  type Statement,
} from '#cobol';
import { describe, messageRecord, saveRecord } from './data';
import { messageFile, saveFile } from './messages';
import type { FileLayout } from './segments';
import { callHost, set, type Unit } from './unit';

/** A file of one program: its record area, and the segments that have access routines. */
export interface ScreenFile {
  readonly code: string;
  readonly layout: FileLayout;
  readonly key: string;
  readonly segments: readonly string[];
  readonly records: readonly DataItem[];
  readonly sql?: boolean;
}

/** The suffix of each access routine, and the name under which the monitor reports its failure. */
export const ROUTINES = {
  R: 'READ',
  RU: 'READUPD',
  P: 'START',
  RN: 'READNEXT',
  W: 'WRITE',
  RW: 'REWRITE',
  D: 'DELETE',
  UN: 'UNLOCK',
} as const;
type Operation = (typeof ROUTINES)[keyof typeof ROUTINES] | 'OPEN' | 'CLOSE';

export function filesOf(unit: Unit, saves: boolean): ScreenFile[] {
  const files = new Map<string, ScreenFile>();
  for (const { structure: code, code: segment, file: layout, key, records, call } of unit.accesses) {
    const segments = [...new Set([...(files.get(code)?.segments ?? []), segment])];
    // Records of one FD share their area without REDEFINES.
    const described = describe(unit, records).map((item) =>
      unit.linux ? item : { ...item, redefines: undefined },
    );
    files.set(code, {
      code,
      layout,
      key: key.name,
      segments,
      records: described,
      sql: call.organization === 'sql',
    });
  }
  const { screen } = unit;
  return [
    ...files.values(),
    {
      code: 'EM',
      layout: messageFile(screen),
      key: 'EM00-EMKEY',
      segments: ['EM00'],
      records: [messageRecord()],
    },
    ...(saves
      ? [
          {
            code: 'HE',
            layout: saveFile(screen),
            key: 'HE00-XTERM',
            segments: ['HE00'],
            records: [saveRecord()],
          },
        ]
      : []),
  ];
}

/** What stands between the configuration section and working storage. On Linux the records are in working storage. */
export function fileSections(unit: Unit, files: readonly ScreenFile[]): Entry[] {
  if (unit.linux) return [areaA('DATA DIVISION.')];
  const { displayFile, lines, columns } = unit.screen;
  return [
    areaA('INPUT-OUTPUT SECTION.'),
    areaA('FILE-CONTROL.'),
    ...files.map(({ code, layout, key }) =>
      areaB(
        `SELECT ${code}-FILE ASSIGN TO DATABASE-${layout.name} ORGANIZATION INDEXED ACCESS DYNAMIC RECORD KEY ${key} FILE STATUS XSTATUS.`,
      ),
    ),
    areaB(
      `SELECT SCREEN-FILE ASSIGN TO WORKSTATION-${displayFile}-SI ORGANIZATION TRANSACTION CONTROL-AREA I-FEEDBACK FILE STATUS XSTATUS.`,
    ),
    areaA('DATA DIVISION.'),
    areaA('FILE SECTION.'),
    ...files.flatMap(({ code, records }) => [areaA(`FD  ${code}-FILE.`), ...records]),
    areaA('FD  SCREEN-FILE.'),
    field(1, 'SCREEN-RECORD', `X(${lines * columns})`),
  ];
}

export function fileStorage(unit: Unit, files: readonly ScreenFile[]): DataItem[] {
  return [field(1, 'XSTATUS', 'XX'), ...(unit.linux ? files.flatMap(({ records }) => records) : [])];
}

function nativeVerb(operation: Operation, { code, key }: ScreenFile): string {
  const file = `${code}-FILE`;
  const verbs: Record<Operation, string> = {
    OPEN: `OPEN ${code === 'EM' ? 'INPUT' : 'I-O'} ${file}`,
    CLOSE: `CLOSE ${file}`,
    READ: `READ ${file}`,
    READUPD: `READ ${file}`,
    START: `START ${file} KEY NOT < ${key}`,
    READNEXT: `READ ${file} NEXT`,
    WRITE: `WRITE ${code}00`,
    REWRITE: `REWRITE ${code}00`,
    DELETE: `DELETE ${file}`,
    UNLOCK: "MOVE '00' TO XSTATUS",
  };
  return verbs[operation];
}

export function operate(unit: Unit, operation: Operation, file: ScreenFile): Statement[] {
  const name = quote(file.layout.name);
  return [
    move(name, 'S-WWSS-XFILE'),
    set(operation, 'S-WWSS-XFUNCT'),
    ...(unit.linux
      ? [...callHost(operation, name, `${file.code}00`), move('PW-STATUS', 'XSTATUS')]
      : [say(nativeVerb(operation, file))]),
    perform('F80-ST'),
  ];
}

export function openAll(unit: Unit, files: readonly ScreenFile[]): Statement[] {
  return [
    ...files.flatMap((file) => operate(unit, 'OPEN', file)),
    ...(unit.linux ? [] : [say('OPEN I-O SCREEN-FILE')]),
  ];
}

/** F80: the access routines of every segment. */
export function accessRoutines(unit: Unit, files: readonly ScreenFile[]): Block[] {
  const routines = files.flatMap((file) =>
    file.segments.flatMap((segment) => [
      ...Object.entries(ROUTINES).map(([suffix, operation]) =>
        unit.block(`F80-${segment}-${suffix}`, '', [
          ...(suffix === 'UN' ? [set('0', 'IK')] : operate(unit, operation, file)),
          ...(suffix === 'P' ? [when("IK = '0'", [perform(`F80-${segment}-RN`)])] : []),
        ]),
      ),
      ...(file.sql ? [unit.block(`F80-${segment}-CL`, '', operate(unit, 'CLOSE', file))] : []),
    ]),
  );
  const status = unit.block('F80-ST', 'A missing or duplicate key sets IK; any other failure aborts', [
    when(
      "XSTATUS (1:1) = '0'",
      [set('0', 'IK')],
      [when("XSTATUS = '10' OR '22' OR '23'", [set('1', 'IK')], [jump('F81ER')])],
    ),
  ]);
  return [...routines, status];
}

/** F81ER and F81FI, the two ways back to the monitor. */
export function exits(unit: Unit, files: readonly ScreenFile[]): Block[] {
  const close = unit.linux
    ? []
    : [say(`CLOSE SCREEN-FILE ${files.map(({ code }) => `${code}-FILE`).join(' ')}`)];
  return [
    unit.block('F81ER', 'Abnormal end', [
      move('XSTATUS', 'S-WWSS-STATUS'),
      set('X', 'S-WWSS-OPER'),
      jump('F81FI'),
    ]),
    unit.block('F81FI', 'Close, and return to the monitor', [...close, say('GOBACK')]),
  ];
}

export function receiveScreen(unit: Unit): Statement[] {
  const [map, record] = [quote(unit.screen.map), unit.name('I')];
  if (unit.linux) return callHost('RECEIVE', map, 'I-FEEDBACK', record);
  return [
    say(`READ SCREEN-FILE INTO ${record} FORMAT ${map} INDICATORS SCREEN-INDICATORS`),
    say('ACCEPT FEEDBACK-AREA FROM SCREEN-FEEDBACK'),
    move('FEEDBACK-AREA (148:1)', 'FEEDBACK-BYTE (2:1)'),
    move('FEEDBACK-NUMBER', 'CPOSL'),
    move('FEEDBACK-AREA (149:1)', 'FEEDBACK-BYTE (2:1)'),
    move('FEEDBACK-NUMBER', 'CPOSC'),
  ];
}

/** Where the AS/400 variant reads the cursor from. */
export function feedbackStorage(unit: Unit): DataItem[] {
  if (unit.linux) return [];
  return [
    field(1, 'FEEDBACK-AREA', 'X(200)'),
    field(1, 'FEEDBACK-BYTE', 'XX', 'LOW-VALUE'),
    { ...field(1, 'FEEDBACK-NUMBER', '9(4)'), usage: 'binary', redefines: 'FEEDBACK-BYTE' },
  ];
}

export function sendScreen(unit: Unit): Statement[] {
  const [map, record] = [quote(unit.screen.map), unit.name('O')];
  return [
    move('PROGR', unit.common('PROGR')),
    ...(unit.linux
      ? callHost('SEND', map, 'SCREEN-INDICATORS', record)
      : [say(`WRITE SCREEN-RECORD FROM ${record} FORMAT ${map} INDICATORS SCREEN-INDICATORS`)]),
  ];
}
