import { areaA, field, jump, move, quote, say, type CobolProgram, type Statement } from '#cobol';
import { hostRequest, identification, sharedAreas, stamps } from './data';
import { screenNamed } from './definition';
import { callHost, leaveIf, set, type Unit } from './unit';

/** The monitor owns the common area, and calls one screen after another. */
export function monitorProgram(unit: Unit): CobolProgram {
  const { screen, linux } = unit;
  const first = screenNamed(screen.first ?? '', screen, screen, unit.resolver);
  const show = (parts: string): Statement[] => [
    move('SPACE', 'MONITOR-TEXT'),
    say(`STRING ${parts} DELIMITED BY SIZE INTO MONITOR-TEXT`),
    ...(linux ? callHost('SHOW', 'SPACE', 'MONITOR-TEXT') : [say('DISPLAY MONITOR-TEXT')]),
  ];
  const stop = (outcome: string, text: string): Statement[] =>
    linux
      ? [...show(quote(text)), ...callHost(outcome, 'SPACE'), say('GOBACK')]
      : [say(`STOP ${quote(text)}`), say('STOP RUN')];
  const common = screen.commonArea === undefined ? [] : [say(`INITIALIZE ${screen.commonArea}00`)];
  const blocks = [
    unit.block('F01', 'Start with the first screen', [
      move('SPACE', 'COMMON-AREA COMMUNICATION-MONITOR'),
      ...common,
      ...(screen.helpProgram === undefined ? [] : [set('0', unit.common('DOC'))]),
      set(first?.programId ?? first?.code ?? '', 'S-WWSS-PROGE'),
    ]),
    unit.block('F28', 'Call a screen', [], {
      children: [
        unit.block('F28AA', '', [set('A', 'S-WWSS-OPER'), move('S-WWSS-PROGE', 'MONITOR-PROGE')]),
        unit.block('F2899', 'It is cancelled, so that its next visit starts afresh', [
          ...(linux ? callHost('LINK', 'MONITOR-PROGE') : []),
          say('CALL MONITOR-PROGE USING COMMON-AREA COMMUNICATION-MONITOR'),
          say('CANCEL MONITOR-PROGE'),
        ]),
      ],
    }),
    unit.block('F29', 'End, or go on', [leaveIf("S-WWSS-OPER = 'X'", 'F81ER')], {
      children: [
        unit.block('F2910', '', stop('END', 'END OF CONVERSATION'), { guard: "S-WWSS-OPER = 'E'" }),
        unit.block('F2980', '', [jump('F28')]),
      ],
    }),
    unit.block('F81ER', 'Abnormal end', [
      ...show("'I-O ERROR IN PROGRAM ' MONITOR-PROGE"),
      ...show("'FUNCTION ' S-WWSS-XFUNCT ' FILE ' S-WWSS-XFILE ' STATUS ' S-WWSS-STATUS"),
      ...stop('ABORT', 'ABNORMAL END OF CONVERSATION'),
    ]),
  ];
  return {
    origin: unit.automatic('monitor'),
    heading: [...identification(unit), areaA('DATA DIVISION.')],
    storage: [
      areaA('WORKING-STORAGE SECTION.'),
      ...stamps(unit),
      field(1, 'MONITOR-PROGE', 'X(8)'),
      field(1, 'MONITOR-TEXT', 'X(78)'),
      ...hostRequest(unit),
      ...sharedAreas(unit).areas,
    ],
    optional: new Set(),
    procedure: { header: areaA('PROCEDURE DIVISION.'), declaratives: [], blocks },
  };
}
