import { historyLength, listOf, modeFor, numberOf, type Acf2Database } from '#acf2';
import { operand, quote, SUPPLIED_CLASSES } from '#racf';
import type { Finding } from '#saf';
import { SITE_CLASS_LENGTH } from '../classes';
import { command, commandsFor } from './commands';
import { longestInterval } from './users';

const CONVERTED = ['OPTS', 'PSWD', 'AUTOERAS', 'SAFMAPS', 'CLASMAP', 'FDR', 'STC'];
/** IBM leaves these numbers to sites. */
const POSITS = [
  ...Array.from({ length: 38 }, (_, at) => 19 + at),
  ...Array.from({ length: 400 }, (_, at) => 128 + at),
];
const ANY_CHARACTER = '(ALPHA NUMERIC NATIONAL SPECIAL)';

/** What must hold before any user or profile is defined. */
export function openingCommands(db: Acf2Database, classes: readonly string[]): string[] {
  const own = classes.filter((name) => !SUPPLIED_CLASSES.has(name));
  const defined = own.map((name, at) =>
    command(
      ...[
        'RDEFINE',
        'CDT',
        name,
        'UACC(NONE)',
        `CDTINFO(POSIT(${POSITS[at] ?? 527})`,
        `MAXLENGTH(${SITE_CLASS_LENGTH})`,
      ],
      ...[`FIRST${ANY_CHARACTER}`, `OTHER${ANY_CHARACTER}`, 'DEFAULTUACC(NONE)', 'RACLIST(ALLOWED))'],
    ),
  );
  return [
    command('SETROPTS EGN GRPLIST NOADDCREATOR OPERAUDIT GENERIC(DATASET)'),
    command('SETROPTS', ...passwordOperand(db)),
    ...(own.length > 0
      ? [...defined, 'SETROPTS CLASSACT(CDT) RACLIST(CDT)', 'SETROPTS RACLIST(CDT) REFRESH']
      : []),
    ...commandsFor(['SETROPTS'], 'GENERIC', classes, []),
  ];
}

/** PASSLMT suspends at the n-th wrong password, and REVOKE tolerates n. */
function passwordOperand(db: Acf2Database): string[] {
  const options = db.option('PSWD');
  const within = (value: number, most: number): number | undefined =>
    value > 0 ? Math.min(value, most) : undefined;
  const [least, limit] = [within(numberOf(options, 'MINPSWD'), 8), numberOf(options, 'PASSLMT')];
  const mixes = options.PSWDALPH === true || options.PSWDNMIC === true;
  const words = [
    operand('INTERVAL', longestInterval(db)),
    operand('HISTORY', within(historyLength(options), 32)),
    operand('REVOKE', within(limit > 0 ? Math.max(1, limit - 1) : 0, 255)),
    operand('MINCHANGE', within(numberOf(options, 'PSWDMIN'), longestInterval(db))),
    operand('WARNING', within(numberOf(options, 'WRNDAYS'), 255)),
    options.PSWDMIXD === true ? 'MIXEDCASE' : undefined,
    (least ?? mixes) ? `RULE1(LENGTH(${least ?? 1}:8)${mixes ? ' ALPHANUM(1:8)' : ''})` : undefined,
  ].filter((word) => word !== undefined);
  return words.map(
    (word, at) => `${at === 0 ? 'PASSWORD(' : ''}${word}${at === words.length - 1 ? ')' : ''}`,
  );
}

/** Anyone may run a program in ACF2, and so may here. Its profile only says which libraries it comes from. */
export function programCommands(
  programs: ReadonlyMap<string, ReadonlySet<string>>,
  owner: string,
  findings: Finding[],
): string[] {
  return [...programs].flatMap(([program, libraries]) => {
    if (libraries.size === 0)
      findings.push({
        code: 'program',
        message: `No rule gives the library of ${program}. RACF on z/OS needs it: add it with RALTER PROGRAM ${program} ADDMEM.`,
      });
    return [
      command('RDEFINE PROGRAM', program, 'UACC(NONE)', `OWNER(${owner})`),
      ...commandsFor(
        ['RALTER PROGRAM', program],
        'ADDMEM',
        [...libraries].map((library) => `${quote(library)}//NOPADCHK`),
        [],
      ),
      command('PERMIT', program, 'CLASS(PROGRAM) ID(*) ACCESS(READ)'),
    ];
  });
}

/** Protection is switched on last, when every permit is there. */
export function closingCommands(
  db: Acf2Database,
  classes: readonly string[],
  programs: boolean,
  keepModes: boolean,
  findings: Finding[],
): string[] {
  const { place } = db.get('active', 'OPTS') ?? {};
  const [system = 'ABORT'] = listOf(db.option('OPTS'), 'MODE');
  const mode = keepModes ? modeFor(db, undefined) : 'ABORT';
  if (!keepModes && system !== 'ABORT')
    findings.push({ ...place, code: 'mode', message: `The system's MODE(${system}) is converted as ABORT.` });
  for (const { id, place: own } of db.all('active').values())
    if (!CONVERTED.includes(id.split('.')[0] ?? ''))
      findings.push({ ...own, code: 'option', message: `The option record ${id} is not converted.` });
  const unread = ['OPTS', 'PSWD']
    .flatMap((id) => Object.keys(db.option(id)))
    .filter((name) => !READ_FIELDS.test(name));
  if (unread.length > 0)
    findings.push({
      ...place,
      code: 'option',
      message: `These fields of OPTS and PSWD are not converted: ${unread.join(', ')}.`,
    });
  const [segment] = [...db.all('segment').values(), ...db.all('tso').values()];
  if (segment)
    findings.push({
      ...segment.place,
      code: 'option',
      message: 'Profile records, such as those of OMVS, and TSO records are not converted.',
    });
  const erase = db.option('AUTOERAS');
  const listed = classes.filter((name) => SUPPLIED_CLASSES.get(name)?.raclist === 'REQUIRED');
  return [
    ...commandsFor(['SETROPTS'], 'CLASSACT', classes, []),
    ...commandsFor(['SETROPTS'], 'RACLIST', listed, []),
    ...commandsFor(['SETROPTS'], 'RACLIST', listed, ['REFRESH']),
    command(
      ...[
        'SETROPTS',
        programs && 'WHEN(PROGRAM)',
        (erase.VSAM === true || erase['NON-VSAM'] === true) && 'ERASE(ALL)',
      ],
      ...[
        db.option('OPTS').TAPEDSN === true && 'TAPEDSN',
        mode === 'QUIET' ? 'NOPROTECTALL' : `PROTECTALL(${mode === 'ABORT' ? 'FAILURES' : 'WARNING'})`,
      ],
    ),
  ];
}

const READ_FIELDS =
  /^(MODE|SAF|DATE|TAPEDSN|MINPSWD|PASSLMT|WRNDAYS|PSWD(MAX|MIN|ALPH|NMIC|MIXD|HST|XHST|XHIST#?)|PSWXHST#)$/;
