import { Refusal, type ScreenView, type ScreenWindow, type TurnRequest } from '#contracts';
import type { Queries } from '#platform';
import {
  asText,
  checkInput,
  InputError,
  padded,
  Painted,
  shownText,
  type Cell,
  type Position,
} from '#terminal';
import { randomBytes, randomUUID } from 'node:crypto';
import type { Application } from './deployments';
import { Abort, CobolProcess, type HostCall } from './process';
import { Records } from './records';
import type { Limits } from './settings';
import { WINDOW_KEYS, WindowRun } from './window';

/** What the terminal sent, once it is known to fit the screen. */
export interface Input {
  readonly key: string;
  readonly cursor: Position;
  readonly values: ReadonlyMap<string, string>;
}

/** What a turn lends a conversation. */
export interface Turn {
  readonly tx: Queries;
  /** Refuses unless the user may run that transaction. */
  readonly enter: (transaction: string) => Promise<void>;
}

/** What the conversation waits on: the program's screen, or a window over it. */
export type Waiting = { readonly window: ScreenWindow; readonly cursor: Position } | undefined;

/** The monitor has reported a failure itself. */
class Reported extends Abort {}

const FIRST_CELL: Position = { line: 1, column: 1 };
const MAX_SHOWN = 20;

/** One user's run of a dialog: a COBOL process, and the screen that it waits on. */
export class Conversation {
  readonly id = randomUUID();
  /** The program's I-XTERM. */
  readonly terminal = randomBytes(5).toString('hex').toUpperCase();
  readonly records: Records;
  transaction: string;
  program: string;
  view: ScreenView;
  private readonly process: CobolProcess;
  private readonly run: AsyncGenerator<Waiting, void, Input | undefined>;
  private readonly shown: string[] = [];
  private painted?: Painted;
  private turn?: Turn;
  private started = 0;

  constructor(
    readonly application: Application,
    readonly user: string,
    private readonly limits: Limits,
  ) {
    const [monitor] = application.bundle.programs;
    this.transaction = monitor?.transaction ?? '';
    this.program = monitor?.name ?? '';
    this.records = new Records(application.library, application.bundle.files);
    this.process = new CobolProcess(application.executable, this.program, limits);
    this.view = this.closing('waiting', 0, []);
    this.run = this.serve();
  }

  /** Refuses what the screen does not allow, before the program sees any of it. */
  accept({ turn, key = '00', cursor = this.view.cursor, fields = {} }: TurnRequest): Input {
    const { view } = this;
    if (turn !== undefined && turn !== view.turn)
      throw new Refusal('conflict', `The conversation is at turn ${view.turn}, not ${turn}.`);
    try {
      if (key !== '00' && !view.keys.includes(key))
        throw new InputError(`Key ${key} is not allowed on this screen.`);
      if (cursor.line > view.lines || cursor.column > view.columns)
        throw new InputError('The cursor is outside the screen.');
      if (!view.window) this.painted?.input(fields, cursor);
      return { key, cursor, values: checkInput(view.window?.cells ?? view.cells, fields) };
    } catch (error) {
      throw error instanceof InputError
        ? new Refusal('invalid-request', error.message, { field: error.field })
        : error;
    }
  }

  /** Runs the program until it waits or ends. After an Abort, the caller rolls the turn back. */
  async advance(turn: Turn, input?: Input): Promise<ScreenView> {
    this.turn = turn;
    this.started = performance.now();
    this.records.begin(turn.tx);
    const { done, value } = await this.run.next(input);
    const number = this.view.turn + 1;
    return done ? this.closing('ended', number, this.shown) : this.waiting(number, value);
  }

  /** The last screen of a conversation that cannot go on. */
  aborted(error: Abort): ScreenView {
    const reason = error.message.match(/\S.{0,75}(?=\s|$)|\S{76}/g) ?? [];
    const lines =
      error instanceof Reported
        ? this.shown
        : [`ERROR IN PROGRAM ${this.program}`, ...reason, 'ABNORMAL END OF CONVERSATION'];
    return this.closing('aborted', this.view.turn + 1, [
      ...lines,
      '',
      'Nothing of the last turn was stored.',
    ]);
  }

  kill(): void {
    this.process.kill();
  }

  private async *serve(): AsyncGenerator<Waiting, void, Input | undefined> {
    for (;;) {
      const call = await this.nextCall();
      if (call.operation === 'END') return;
      yield* this.answer(call);
    }
  }

  private async nextCall(): Promise<HostCall> {
    const { turnMs } = this.limits;
    const call = await this.process.next(turnMs - (performance.now() - this.started - this.records.waitedMs));
    if (!call) throw new Abort(`It ran for more than ${turnMs / 1000} second(s) without sending a screen.`);
    return call;
  }

  private async *answer(call: HostCall): AsyncGenerator<Waiting, void, Input | undefined> {
    const {
      operation,
      name,
      areas: [first = Buffer.alloc(0), second = Buffer.alloc(0)],
    } = call;
    const { bundle, maps } = this.application;
    switch (operation) {
      case 'LINK': {
        const program = bundle.programs.slice(1).find((each) => each.name === name);
        if (!program)
          throw new Abort(`It branched to ${name || 'a blank name'}, which is not a screen of this dialog.`);
        if (program.transaction !== this.transaction) await this.turn?.enter(program.transaction);
        [this.program, this.transaction, this.painted] = [name, program.transaction, undefined];
        break;
      }
      case 'SEND': {
        const map = maps.get(name);
        if (!map) throw new Abort(`It sent ${name}, which is not a map of this dialog.`);
        this.painted = new Painted(map, Buffer.from(first), Buffer.from(second));
        break;
      }
      case 'RECEIVE': {
        if (!this.painted) throw new Abort('It read a screen before sending one.');
        const input = yield;
        if (!input) return;
        padded(input.key + this.terminal + name, first.length).copy(first);
        this.painted.input(Object.fromEntries(input.values), input.cursor).copy(second);
        break;
      }
      case 'WINDOW': {
        const size = this.painted?.map ?? { lines: 24, columns: 80 };
        return yield* new WindowRun(this.application, this.records, size, call, () =>
          this.nestedCalls(),
        ).run();
      }
      case 'SHOW':
        if (this.shown.length < MAX_SHOWN) this.shown.push(shownText(first.subarray(0, 78)));
        break;
      case 'ABORT':
        throw new Reported(this.shown.join(' '));
      default:
        return call.answer(await this.records.operate(operation, name, first));
    }
    call.answer();
  }

  /** Serves a window's process routine, until the program resumes the window. */
  private async *nestedCalls(): AsyncGenerator<Waiting, HostCall, Input | undefined> {
    for (;;) {
      const call = await this.nextCall();
      if (call.operation === 'RESUME') return call;
      if (['WINDOW', 'RECEIVE', 'LINK', 'END'].includes(call.operation))
        throw new Abort("A window's process routine must end before the program goes on.");
      yield* this.answer(call);
    }
  }

  private waiting(turn: number, over: Waiting): ScreenView {
    const { id, painted } = this;
    const { name: screen = '', lines = 24, columns = 80, keys = [] } = painted?.map ?? {};
    const own = painted?.cells ?? [];
    const base = { id, turn, state: 'waiting' as const, screen, lines, columns };
    if (!over)
      return {
        ...base,
        cursor: painted?.cursor ?? FIRST_CELL,
        keys,
        cells: own,
        text: asText(own, lines, columns),
      };
    const { line, column, height, width } = over.window;
    const box = Array.from({ length: height }, (_, at) => constant(line + at, column, ' '.repeat(width)));
    const cells = own.map((cell) => ({ ...cell, input: false }));
    return {
      ...base,
      ...over,
      keys: WINDOW_KEYS,
      cells,
      text: asText([...cells, ...box, ...over.window.cells], lines, columns),
    };
  }

  private closing(state: ScreenView['state'], turn: number, texts: readonly string[]): ScreenView {
    const cells = texts.slice(0, 23).flatMap((text, at) => (text === '' ? [] : constant(at + 2, 2, text)));
    return {
      id: this.id,
      turn,
      state,
      screen: '',
      lines: 24,
      columns: 80,
      cursor: FIRST_CELL,
      keys: [],
      cells,
      text: asText(cells, 24, 80),
    };
  }
}

function constant(line: number, column: number, value: string): Cell {
  return { line, column, value, length: value.length, input: false, attributes: ['bright'] };
}
