import { RangeOptionError, readRange, startOfDay, type Range } from '#log-records';
import { all, any, not, type Clause } from './clause';
import { readColumns } from './columns';
import { FIELDS, fieldsOfType, foldCase, type Field } from './fields';
import { MASK_TYPES } from './masks';
import { CarlaError } from './messages';
import { Operands } from './operands';
import { ClauseReader, MAX_TESTS, type Scope } from './selection';
import { Simulation } from './simulate';
import type { Allocation, Column, Program, Report } from './statements';
import { statementsOf, type Tokens } from './tokens';

const MAX_REPORTS = 100;
const MAX_ALLOCATIONS = 400;
const OF_STANDARDS = ['STANDARD', 'ENDSTANDARD', 'DOMAIN', 'CONTROL', 'RULE', 'ENDRULE', 'TEST'];
const NOT_SUPPORTED = ['DEFINE', 'DISPLAY', 'IMBED', 'INCLUDE', 'MERGELIST'];

interface NewList extends Omit<Report, 'verb' | 'where' | 'columns'> {
  readonly line: number;
  readonly selects: Clause[];
  readonly excludes: Clause[];
  readonly outputs: (Pick<Report, 'verb' | 'columns'> & Partial<Report>)[];
  tests: number;
}

/** Reads a whole program. Throws a CarlaError for the first mistake. */
export function readProgram(text: string, now: number = Date.now()): Program {
  const reader = new ProgramReader(now);
  for (const tokens of statementsOf(text)) reader.read(tokens);
  return reader.finish();
}

/** Reads what would follow SELECT, for `matches` and `toSql`. `looksUp` tells that it needs a World with the users. */
export function readSelection(
  text: string,
  type: keyof typeof FIELDS,
  now: number = Date.now(),
): { readonly clause: Clause; readonly looksUp: boolean } {
  const [tokens, second] = statementsOf(text);
  if (!tokens || second) throw new CarlaError(second?.line ?? 1, 'A selection is one clause');
  const { scope } = new ProgramReader(now);
  const reader = new ClauseReader(tokens, type, scope);
  const clause = reader.whole();
  limitTests(reader.tests, tokens.line);
  return { clause, looksUp: scope.looksUp };
}

function limitTests(tests: number, line: number): void {
  if (tests > MAX_TESTS) throw new CarlaError(line, `A selection has at most ${MAX_TESTS} comparisons`);
}

function whereOf({ selects, excludes }: NewList): Clause {
  return all([...(selects.length > 0 ? [any(selects)] : []), ...excludes.map(not)]);
}

class ProgramReader {
  readonly scope: Scope;
  private readonly types = new Set(Object.keys(FIELDS));
  private readonly allocations: Allocation[] = [];
  private readonly lists: NewList[] = [];
  private readonly simulation = new Simulation();
  private printDd: string | undefined;

  constructor(private readonly now: number) {
    this.scope = {
      today: startOfDay(now),
      maskType: 'EGN',
      looksUp: false,
      symbolics: new Map(),
      likeList: ({ text, line }, type) => {
        const list = this.lists.slice(0, -1).find((each) => each.name === text && each.type === type);
        if (!list) throw new CarlaError(line, `No earlier NEWLIST of TYPE=${type} has NAME=${text}`);
        return { clause: whereOf(list), tests: list.tests };
      },
    };
  }

  read(tokens: Tokens): void {
    const { text: verb, line } = tokens.word('A statement');
    switch (verb) {
      case 'ALLOC':
      case 'ALLOCATE':
        this.allocate(new Operands(tokens, 'ALLOC', 'TYPE DSN DD SUBSYS COMPLEX VERSION', 'ACTIVE'));
        break;
      case 'PRINT':
      case 'OPTION':
        this.option(new Operands(tokens, verb, 'DD MASKTYPE'));
        break;
      case 'SUPPRESS':
        new Operands(tokens, verb, '', 'CKFREEZE RACF');
        break;
      case 'SYMBOLIC':
        this.symbolic(tokens);
        break;
      case 'DEFTYPE':
        this.types.add(new Operands(tokens, verb, 'TYPE').required('TYPE'));
        break;
      case 'SIMULATE':
      case 'SIM':
        this.simulation.read(tokens, this.scope);
        break;
      case 'NEWLIST':
      case 'N':
        this.newList(new Operands(tokens, 'NEWLIST', 'TYPE NAME DD OUTLIM TITLE', 'NOPAGE'));
        break;
      case 'SELECT':
      case 'S':
      case 'EXCLUDE':
      case 'X':
        this.select(tokens, this.current(verb, line), verb.startsWith('S'));
        break;
      case 'LIST':
      case 'SORTLIST':
      case 'SUMMARY':
        this.report(tokens, this.current(verb, line), verb);
        break;
      case 'UNLOAD':
        this.unload(new Operands(tokens, verb, 'DD'), this.current(verb, line));
        break;
      default:
        throw new CarlaError(
          line,
          OF_STANDARDS.includes(verb)
            ? `${verb} is not supported in a report: run a standard with pacworks compliance run --file`
            : `${verb} is not ${NOT_SUPPORTED.includes(verb) ? 'supported' : 'a statement'}`,
          'PWC0002',
        );
    }
    if (!tokens.done) tokens.wanted('The end of the statement');
  }

  finish(): Program {
    const idle = this.lists.find(({ outputs, name }) => outputs.length === 0 && name === undefined);
    if (idle) throw new CarlaError(idle.line, 'This NEWLIST has no LIST, SORTLIST, SUMMARY or UNLOAD');
    const reports = this.lists.flatMap((list) => {
      const { type, name, title, dd, limit, headings } = list;
      const where = whereOf(list);
      return limit === 0
        ? []
        : list.outputs.map((output) => ({ type, name, title, dd, limit, headings, where, ...output }));
    });
    if (reports.length > MAX_REPORTS) throw new CarlaError(1, `A program has at most ${MAX_REPORTS} reports`);
    const used = new Set([...reports.map(({ type }) => type), ...(this.scope.looksUp ? ['RACF'] : [])]);
    const allocations = [...used].flatMap((type) => {
      const given = this.allocations.filter((each) => each.type === type);
      const line = this.lists.find((list) => list.type === type)?.line ?? 1;
      if (given.length === 0 && !Object.hasOwn(FIELDS, type))
        throw new CarlaError(line, `TYPE=${type} needs an ALLOC with DD=`);
      return given.length > 0 ? given : [{ line, type, file: false }];
    });
    const { world, labels } = this.simulation;
    return { allocations, reports, looksUp: this.scope.looksUp, world, labels };
  }

  private typeOf(given: Operands): string {
    const type = given.required('TYPE').replace(/^SMFSTREAM$/, 'SMF');
    if (this.types.has(type)) return type;
    throw new CarlaError(
      given.line,
      `There is no TYPE=${type}. The types are ${[...this.types].join(', ')}`,
      'PWC0003',
    );
  }

  private allocate(given: Operands): void {
    if (['ACTIVE', 'DSN', 'DD'].filter((name) => given.has(name)).length !== 1)
      given.refuse('needs one of ACTIVE, DSN= and DD=');
    if (given.text('TYPE') === 'CKFREEZE') return;
    const type = this.typeOf(given);
    if (this.allocations.length >= MAX_ALLOCATIONS) given.refuse(`can be given ${MAX_ALLOCATIONS} times`);
    if (given.has('SUBSYS') && type !== 'SMF' && type !== 'CKXLOG')
      given.refuse('takes SUBSYS only for a log');
    const name = given.text('DSN') ?? given.text('DD');
    this.allocations.push({
      line: given.line,
      type,
      name: name && foldCase(name),
      file: given.has('DD') || !Object.hasOwn(FIELDS, type),
      range: given.has('SUBSYS') ? this.range(given) : undefined,
      complex: given.text('COMPLEX'),
      version: given.text('VERSION'),
    });
  }

  private range(given: Operands): Range {
    const [system, ...rest] = given.list('SUBSYS');
    const [exit, options, more] = rest[0]?.kind === 'string' ? [undefined, ...rest] : rest;
    if (system?.text !== 'LOGR' || (exit && !/^(IXGSEXIT|IFASEXIT)$/.test(exit.text)) || more)
      given.refuse("takes SUBSYS=(LOGR,IXGSEXIT,'options')");
    try {
      return readRange(options?.text ?? '', this.now);
    } catch (error) {
      throw error instanceof RangeOptionError
        ? new CarlaError(options?.line ?? given.line, error.message, 'PWC0006')
        : error;
    }
  }

  private option(given: Operands): void {
    this.printDd = given.text('DD') ?? this.printDd;
    const wanted = given.text('MASKTYPE') ?? this.scope.maskType;
    this.scope.maskType =
      MASK_TYPES.find((type) => type === wanted) ?? given.refuse('takes MASKTYPE=EGN or ACF2');
  }

  private symbolic(tokens: Tokens): void {
    const numeric = !tokens.sees('=', 1) && tokens.takes('NUM');
    const { text: name } = tokens.word('A name');
    tokens.expect('=');
    const { text, line } = tokens.value();
    if (numeric && !/^\d{1,15}$/.test(text)) throw new CarlaError(line, `${name} must be a number`);
    this.scope.symbolics.set(name, text);
  }

  private newList(given: Operands): void {
    const [name, limit] = [given.text('NAME'), given.text('OUTLIM')];
    const digits = this.scope.symbolics.get(limit ?? '') ?? limit;
    if (digits !== undefined && !/^\d{1,15}$/.test(digits)) given.refuse('takes a number after OUTLIM=');
    if (name !== undefined && this.lists.some((list) => list.name === name))
      given.refuse(`NAME=${name} is given twice`);
    this.lists.push({
      line: given.line,
      type: this.typeOf(given),
      name,
      title: given.text('TITLE'),
      dd: given.text('DD') ?? this.printDd,
      limit: digits === undefined ? undefined : Number(digits),
      headings: !given.has('NOPAGE'),
      selects: [],
      excludes: [],
      outputs: [],
      tests: 0,
    });
  }

  private current(verb: string, line: number): NewList {
    const list = this.lists.at(-1);
    if (!list) throw new CarlaError(line, `${verb} needs a NEWLIST before it`);
    return list;
  }

  private select(tokens: Tokens, list: NewList, wanted: boolean): void {
    const reader = new ClauseReader(tokens, list.type, this.scope);
    (wanted ? list.selects : list.excludes).push(reader.whole());
    limitTests((list.tests += reader.tests), tokens.line);
  }

  private report(tokens: Tokens, list: NewList, verb: 'LIST' | 'SORTLIST' | 'SUMMARY'): void {
    const columns = readColumns(tokens, list.type, this.scope);
    const counts = columns.some(({ source }) => source === 'count');
    if (counts && verb !== 'SUMMARY') throw new CarlaError(tokens.line, 'COUNT belongs in a SUMMARY');
    const count: Column[] = verb === 'SUMMARY' && !counts ? [{ source: 'count', heading: 'COUNT' }] : [];
    list.outputs.push({ verb, columns: [...columns, ...count] });
  }

  private unload(given: Operands, list: NewList): void {
    const source = fieldsOfType(list.type).get('RECORD') as Field;
    const columns = [{ source, heading: 'RECORD', width: 0, asIs: true }];
    list.outputs.push({ verb: 'UNLOAD', columns, dd: given.text('DD') ?? list.dd, headings: false });
  }
}
