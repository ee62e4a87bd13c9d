import { areaA, areaB, say } from '../build';
import { quote } from '../text';
import { turnLabel, type Origin, type Statement, type Text } from '../tree';
import type { Namer } from './namer';
import { END, MAIN_LOOP } from './points';

const SPECIAL: Readonly<Record<string, string>> = {
  [END]: 'END-OF-RUN',
  [MAIN_LOOP]: 'GOING-TO-MAIN-LOOP',
  [turnLabel(MAIN_LOOP)]: 'ITERATION-ENDED',
};
const WIDTH = 4;

/**
 * What replaces a jump: one variable that says where control is bound. Steps are passed over until that
 * point is reached, and there it is set back.
 */
export class FlowState {
  private readonly targets = new Set<string>();

  constructor(private readonly namer: Namer) {}

  /** The condition that no jump is under way. */
  get inSequence(): string {
    return this.namer.name('*SEQUENCE', 'IN-SEQUENCE');
  }

  /** The condition that control is bound for a label. */
  bound(label: string): string {
    this.targets.add(label);
    const wish = label.endsWith('-FN') ? `LEAVING-${label.slice(0, -3)}` : `GOING-TO-${label}`;
    return this.namer.name(`>${label}`, SPECIAL[label] ?? wish);
  }

  boundForAny(labels: Iterable<string>): string[] {
    return [...labels].map((label) => this.bound(label));
  }

  depart(label: string, origin?: Origin): Statement {
    return say(`SET ${this.bound(label)} TO TRUE`, origin);
  }

  arrive(): Statement {
    return say(`SET ${this.inSequence} TO TRUE`);
  }

  /** The variable, with those of its conditions that the program uses. */
  declare(used: ReadonlySet<string>, mark: string): Text[] {
    const value = (number: number): string => `VALUE ${quote(String(number).padStart(WIDTH, '0'), mark)}.`;
    const conditions = [this.inSequence, ...this.boundForAny(this.targets)].flatMap((name, index) =>
      used.has(name) ? [areaB(`88  ${name.padEnd(19)} ${value(index)}`)] : [],
    );
    const name = this.namer.name('*STATE', 'FLOW-STATE');
    return conditions.length > 0
      ? [areaA(`01  ${name.padEnd(23)} PICTURE X(${WIDTH}) ${value(0)}`), ...conditions]
      : [];
  }
}
