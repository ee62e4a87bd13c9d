import { field, group, takeBytes, type DataItem } from '#cobol';
import { literal } from '../layout/values';
import type { Context } from '../program/context';

/** Who generated a program, when, and from where. */
export interface Stamp {
  readonly at: Date;
  readonly user?: string;
  readonly library?: string;
  readonly session?: string;
}

export function programId({ program }: Context): string {
  return program.programId ?? program.sortCode ?? program.code;
}

/** The blocks that open generated working storage. */
export function constants(context: Context, stamp: Stamp | undefined, hasTransactions: boolean): DataItem[] {
  const { names, options, program } = context;
  const [year = '', month = '', day = '', ...clock] = stamp?.at.toISOString().split(/[-T:.]/) ?? [];
  const date = (yearText: string): string =>
    stamp ? [...(options.dateOrder === 'day-first' ? [day, month] : [month, day]), yearText].join('/') : '';
  const fields: readonly (readonly [name: string, length: number, value?: string])[] = [
    [names.session, 5, stamp?.session],
    [names.library, 3, stamp?.library],
    ['DATGN', 8, date(year.slice(2))],
    ['PROGR', 6, program.code],
    [names.user, 8, stamp?.user],
    ['TIMGN', 8, clock.slice(0, 3).join(':')],
    ['PROGE', 8, programId(context)],
    ['COBASE', 4],
    ['DATGNC', 10, date(year)],
    ['RELEAS', 7],
    ['DATGE', 10],
    ['DATSQ', 10],
  ];
  const text = fields.map(([, length, value = '']) => takeBytes(value, length).padEnd(length)).join('');
  const begin = [
    field(5, 'FILLER', 'X(7)', literal('WORKING', options)),
    ...(hasTransactions ? [field(5, names.blank, 'X', 'SPACE')] : []),
    ...(program.procedure.length + program.cobol.length > 0 ? [field(5, 'IK', 'X', context.digit(0))] : []),
  ];
  return [
    { ...group(1, names.begin, begin), loose: true },
    group(1, names.constants, [field(5, 'FILLER', `X(${text.length})`, literal(text.trimEnd(), options))]),
    {
      ...group(
        1,
        names.constantFields,
        fields.map(([name, length]) => field(5, name, `X(${length})`)),
      ),
      redefines: names.constants,
    },
  ].map((item) => ({ ...item, origin: context.automatic(item.name) }));
}

export function dateAreas(context: Context): DataItem[] {
  const text = (value: string): string => literal(value, context.options);
  const parts = (level: number, ...named: readonly string[]): DataItem[] =>
    named.map((each) => {
      const [name = '', picture = 'XX'] = each.split(' ');
      return field(level, name, picture);
    });
  const routine = [
    field(1, 'DAT-CTY', 'XX', text('19')),
    field(1, 'DAT-CTYT', 'XX', text('61')),
    group(1, 'DAT-REQUEST', parts(10, 'DAT-FROM X', 'DAT-TO X', 'DAT-CENTURY X')),
    field(1, 'DAT-IN', 'X(10)'),
    field(1, 'DAT-OUT', 'X(10)'),
    group(1, 'DAT-PARTS', parts(10, 'DAT-SS', 'DAT-AA', 'DAT-MM', 'DAT-JJ')),
  ];
  const slash = (name: string): DataItem => field(10, name, 'X', text('/'));
  return [
    group(1, 'DATCE', [
      field(5, 'CENTUR', 'XX', text('20')),
      group(5, 'DATOR', parts(10, 'DATOA', 'DATOM', 'DATOJ')),
    ]),
    group(1, 'DAT6', parts(10, 'DAT61', 'DAT62', 'DAT63')),
    group(1, 'DAT8', parts(10, 'DAT81', 'DAT8S1 X', 'DAT82', 'DAT8S2 X', 'DAT83')),
    { ...group(1, 'DAT8E', parts(10, 'DAT81E X(4)', 'DAT82E', 'DAT83E')), redefines: 'DAT8' },
    group(1, 'DAT6C', parts(10, 'DAT61C', 'DAT62C', 'DAT63C X(4)')),
    group(1, 'DAT8C', [
      ...parts(10, 'DAT81C'),
      slash('DAT8S1C'),
      ...parts(10, 'DAT82C'),
      slash('DAT8S2C'),
      ...parts(10, 'DAT83C X(4)'),
    ]),
    field(1, 'DATSEP', 'X', text('/')),
    ...(context.usesDateRoutine ? routine : []),
  ].map((item) => ({ ...item, origin: context.automatic('dates') }));
}
