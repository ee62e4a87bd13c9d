import { add, loop, move, say, when } from '../build';
import { endLabel, type Control, type Statement } from '../tree';
import type { FlowState } from './flow-state';
import { lowerSequence } from './lower-sequence';
import { hasCode, negated, type Lowered, type Surroundings } from './lowered';
import type { Routine } from './outline';
import { END, MAIN_LOOP, repeats } from './points';

/** The statements of a block's paragraph. `entries` are the labels inside it that jumps from outside aim at. */
export function lowerRoutine(routine: Routine, entries: ReadonlySet<string>, around: Surroundings): Lowered {
  const { state } = around;
  const { block, control } = routine;
  const circular = block.label === MAIN_LOOP;
  const content = lowerSequence(routine.steps, { entries, circular }, around);
  const escapes = new Set(content.escapes);
  let statements = circular
    ? [
        loop(
          `UNTIL ${state.boundForAny(escapes.size > 0 ? escapes : [END]).join(' OR ')}`,
          content.statements,
        ),
      ]
    : controlled(control, content, entries.size > 0, state);

  const end = endLabel(block.label);
  if (escapes.delete(end))
    statements = [
      ...statements,
      escapes.size > 0 ? when(state.bound(end), [state.arrive()]) : state.arrive(),
    ];
  if (escapes.delete(block.label)) {
    const again = state.bound(block.label);
    statements = [loop(`WITH TEST AFTER UNTIL NOT ${again}`, [when(again, [state.arrive()]), ...statements])];
    around.rewind(block.label);
  }
  const sure = control.kind === 'always' && !repeats(block);
  return { statements, escapes, completes: !circular && (content.completes || !sure) };
}

function controlled(
  control: Control,
  content: Lowered,
  entered: boolean,
  state: FlowState,
): readonly Statement[] {
  const { statements, escapes } = content;
  const inSequence = (): string => state.inSequence;
  /** A loop ends on its own test, unless control has come in by a jump; or at once when it leaves by one. */
  const until = (ended: string, alone: boolean): string => {
    if (entered) return [...state.boundForAny(escapes), `(${inSequence()} AND (${ended}))`].join(' OR ');
    return escapes.size > 0 ? `NOT ${inSequence()} OR ${alone ? ended : `(${ended})`}` : ended;
  };
  switch (control.kind) {
    case 'if': {
      const condition = entered ? `NOT ${inSequence()} OR (${control.condition})` : control.condition;
      return hasCode(statements) ? [when(condition, statements)] : statements;
    }
    case 'while':
      return [loop(`UNTIL ${until(negated(control.condition), true)}`, statements)];
    case 'until':
      return [loop(`WITH TEST AFTER UNTIL ${until(control.condition, false)}`, statements)];
    case 'for': {
      const { index, from, to, step, descending } = control;
      const past = `${index} ${descending ? '<' : '>'} ${to}`;
      if (escapes.size === 0 && !entered && (!descending || /^\d+$/.test(step)))
        return [
          loop(`VARYING ${index} FROM ${from} BY ${descending ? '-' : ''}${step} UNTIL ${past}`, statements),
        ];
      // A jump out leaves the index where it was, which VARYING would not.
      const next = descending ? say(`SUBTRACT ${step} FROM ${index}`) : add(step, index);
      return [
        entered ? when(inSequence(), [move(from, index)]) : move(from, index),
        loop(`UNTIL ${until(past, true)}`, [
          ...statements,
          escapes.size > 0 ? when(inSequence(), [next]) : next,
        ]),
      ];
    }
    default:
      return statements;
  }
}
