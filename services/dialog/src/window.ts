import { padded, shownText, type Position } from '#terminal';
import { CONDITION, cornerOf, following, type Window } from '#windows';
import type { Input, Waiting } from './conversation';
import type { Application } from './deployments';
import { keyOf } from './files';
import { Abort, type HostCall } from './process';
import { STATUS, type Records, type Row } from './records';
import { ACTION, cellName, drawWindow, enterValue } from './window-cells';

const KEY = { abort: '03', index: '05', mode: '06', previous: '07', next: '08', back: '12' } as const;
export const WINDOW_KEYS: readonly string[] = Object.values(KEY);

/** The members of the program's WN-AREA, by offset and length. */
const AREA = {
  name: [0, 6],
  index: [6, 30],
  mode: [36, 1],
  current: [37, 1],
  line: [38, 4],
  column: [42, 4],
  cond: [46, 4],
  action: [50, 1],
  message: [51, 54],
} as const;
const START = Buffer.alloc(0);

type Steps<T> = AsyncGenerator<Waiting, T, Input | undefined>;

/** Why a row was not taken, and the field to put the cursor on. */
interface Fault {
  readonly message: string;
  readonly field?: string;
}

/** One ENTER WINDOW. The program waits in its call meanwhile, and gets it back for each process routine. */
export class WindowRun {
  private readonly window: Window;
  private readonly current: Buffer;
  private readonly corner: Position;

  constructor(
    private readonly application: Application,
    private readonly records: Records,
    size: { readonly lines: number; readonly columns: number },
    private call: HostCall,
    private readonly routine: () => Steps<HostCall>,
  ) {
    const window = application.bundle.windows.find(
      ({ name, program }) => program === call.name && name === this.get('name'),
    );
    if (!window) throw new Abort(`It entered ${this.get('name')}, which is not one of its windows.`);
    this.window = window;
    this.current = Buffer.from(this.recordArea);
    const { line, column } = cornerOf(window.base, {
      line: Number(this.get('line')) || 0,
      column: Number(this.get('column')) || 0,
    });
    this.corner = {
      line: Math.max(1, Math.min(line, size.lines - window.height + 1)),
      column: Math.max(1, Math.min(column, size.columns - window.width + 1)),
    };
  }

  async *run(): Steps<void> {
    const condition = yield* this.converse();
    this.set('cond', String(condition).padStart(4, '0'));
    this.set('name', following(this.window, condition) ?? '');
    for (const member of ['index', 'mode', 'current', 'line', 'column'] as const)
      this.set(member, '0'.repeat(member === 'index' ? 0 : AREA[member][1]));
    if (condition !== CONDITION.success) this.current.copy(this.recordArea);
    this.call.answer();
  }

  private async *converse(): Steps<number> {
    const { window, corner, current } = this;
    const { indexes, rows } = window;
    let index = Math.max(
      0,
      indexes.findIndex(({ name }) => name === this.get('index')),
    );
    let maintaining = window.maintain && this.get('mode') === 'M';
    const starts = [this.get('current') === '1' ? await this.placeOfCurrent(index) : START];
    let typed: ReadonlyMap<string, string> = new Map();
    let fault: Fault = { message: '' };
    let found: Row[] = [];
    for (;;) {
      // While a mistake is being mended, the rows stay those that were typed over.
      if (typed.size === 0)
        found = await this.records.browse(
          window.file,
          window.dependent,
          current,
          indexes[index]?.parts ?? [],
          starts.at(-1) ?? START,
          rows + 1,
        );
      const shown = found.slice(0, rows).map(({ data }) => data);
      const drawn = drawWindow(window, {
        corner,
        index: indexes[index]?.name ?? '',
        maintaining,
        current,
        records: shown,
        typed,
        message: fault.message,
      });
      const at =
        drawn.cells.find(({ name, input }) => input && (fault.field ?? name) === name) ??
        drawn.cells.find(({ input }) => input) ??
        corner;
      const input = yield { window: drawn, cursor: { line: at.line, column: at.column } };
      const values = new Map([...typed, ...(input?.values ?? [])]);
      [typed, fault] = [new Map(), { message: '' }];
      const beyond = found[rows];
      switch (input?.key) {
        case KEY.abort:
          return CONDITION.abort;
        case KEY.back:
          return CONDITION.back;
        case KEY.index:
          index = (index + 1) % indexes.length;
          starts.splice(0, starts.length, START);
          break;
        case KEY.mode:
          if (window.maintain) maintaining = !maintaining;
          else fault = { message: 'THIS WINDOW IS FOR ENQUIRY ONLY.' };
          break;
        case KEY.previous:
          if (starts.length > 1) starts.pop();
          else starts[0] = START;
          break;
        case KEY.next:
          if (beyond) starts.push(beyond.key);
          // A full last page leaves no blank row to add on, so another page follows it.
          else if (maintaining && found.length === rows)
            starts.push(Buffer.concat([found[rows - 1]?.key ?? START, Buffer.alloc(1)]));
          else fault = { message: 'END OF LIST.' };
          break;
        default:
          for (let row = 0; row < rows && fault.message === ''; row += 1) {
            const outcome = yield* this.takeRow(row, found, values, maintaining);
            if (typeof outcome === 'number') return outcome;
            if (outcome) [typed, fault] = [outcome.field === undefined ? typed : values, outcome];
          }
      }
    }
  }

  /** Acts on one row. Gives the condition that ends the window, or what is wrong, or nothing to go on. */
  private async *takeRow(
    row: number,
    found: Row[],
    values: Map<string, string>,
    maintaining: boolean,
  ): Steps<number | Fault | undefined> {
    const { columns, file, dependent } = this.window;
    const shown = found[row]?.data;
    const chooser = cellName(ACTION, row);
    const action = values.get(chooser)?.trim().toUpperCase() ?? '';
    if (!['', 'S', ...(maintaining ? ['D'] : [])].includes(action))
      return { message: 'INVALID CHOICE.', field: chooser };
    const scrolled = columns.filter(({ fixed }) => !fixed);
    const names = scrolled.map(({ element }) => cellName(element, row));
    if (!shown && names.every((name) => (values.get(name) ?? '').trim() === '')) return undefined;

    const record = Buffer.from(shown ?? padded('', this.current.length));
    if (!shown) {
      for (const { offset, length } of this.window.zeros) record.fill('0', offset, offset + length);
      for (const { offset, length } of dependent) this.current.copy(record, offset, offset, offset + length);
    }
    for (const column of action === 'D' ? [] : scrolled) {
      const field = cellName(column.element, row);
      const value = values.get(field) ?? (shown || column.editable === 'never' ? undefined : '');
      const message = value === undefined ? undefined : enterValue(record, column, value);
      if (message !== undefined) return { message, field };
    }
    const change = action === 'D' ? 'A' : !shown ? 'C' : record.equals(shown) ? undefined : 'M';
    if (change) {
      const stored = Buffer.from(record);
      const exists = await this.operate('READUPD', stored);
      if (!shown && exists) return { message: 'THIS RECORD ALREADY EXISTS.', field: names[0] };
      if (shown && !(exists && stored.equals(shown)))
        return { message: 'SOMEONE ELSE HAS CHANGED THIS RECORD. TYPE IT AGAIN.' };
      const refused = yield* this.process(change, record, chooser);
      if (refused !== undefined) return refused;
      if (!(await this.operate({ A: 'DELETE', C: 'WRITE', M: 'REWRITE' }[change], record)))
        throw new Abort(`The process routine changed the key of a record of ${file}.`);
      // What is stored is not taken again if a later row has a mistake.
      for (const name of [chooser, ...names]) values.delete(name);
      if (shown) found[row] = { key: found[row]?.key ?? START, data: record };
    }
    if (action !== 'S') return undefined;
    const refused = yield* this.process('S', record, chooser);
    if (refused === undefined) record.copy(this.recordArea);
    return refused ?? CONDITION.success;
  }

  /** Lets the program's process routine see and change the record. */
  private async *process(action: string, record: Buffer, field: string): Steps<number | Fault | undefined> {
    if (!this.window.routine) return undefined;
    this.set('action', action);
    this.set('message', '');
    this.set('cond', '0000');
    record.copy(this.recordArea);
    this.call.answer('RT');
    this.call = yield* this.routine();
    this.recordArea.copy(record);
    const [condition, message] = [Number(this.get('cond')), this.get('message')];
    if (condition > 0) return condition;
    return message === '' ? undefined : { message, field };
  }

  private async operate(operation: string, record: Buffer): Promise<boolean> {
    const status = await this.records.operate(operation, this.window.file, record);
    if (status === STATUS.closed || status === STATUS.layout)
      throw new Abort(`A window cannot use ${this.window.file}: status ${status}.`);
    return status === STATUS.good || status === STATUS.stale;
  }

  private async placeOfCurrent(index: number): Promise<Buffer> {
    const record = Buffer.from(this.current);
    const layout = this.application.bundle.files.find(({ name }) => name === this.window.file);
    if (!layout || !(await this.operate('READ', record)))
      throw new Abort(
        `ENTERX WINDOW ${this.window.name} needs a current record that is in ${this.window.file}.`,
      );
    const parts = this.window.indexes[index]?.parts ?? [];
    return Buffer.concat([
      ...parts.map(({ offset, length }) => record.subarray(offset, offset + length)),
      keyOf(layout, record),
    ]);
  }

  private get recordArea(): Buffer {
    return this.call.areas[1] ?? START;
  }

  private member(name: keyof typeof AREA): Buffer {
    const [offset, length] = AREA[name];
    return (this.call.areas[0] ?? START).subarray(offset, offset + length);
  }

  private get(name: keyof typeof AREA): string {
    return shownText(this.member(name));
  }

  private set(name: keyof typeof AREA, text: string): void {
    padded(text, AREA[name][1]).copy(this.member(name));
  }
}
