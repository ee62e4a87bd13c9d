import { COMMAND_EVENTS, EVENTS, type EventRecord } from '#log-records';
import type { Effect } from '#racf';
import type { Environment } from '../environment';
import type { Severity } from '../model';

/** What a rule says of a record. The judge adds who, when and where. */
export interface Hit {
  /** For an alert that counts, the pieces between which the count goes. */
  readonly text: string | readonly string[];
  /** What is counted apart, or what tells two alerts of one record apart. */
  readonly key?: string;
  readonly target?: string;
  readonly class?: string;
  readonly resource?: string;
}

export type Hits = Hit | readonly Hit[] | false | undefined;

export interface Given {
  /** Whether the alert's `names` hold that one. */
  readonly named: (name: string) => boolean;
  readonly names: readonly string[];
  readonly environment: Environment;
}

export interface Definition {
  readonly id: string;
  readonly title: string;
  /** `warning` by default. */
  readonly severity?: Severity;
  /** With a limit, the alert counts. */
  readonly limit?: number;
  /** It takes `names`: what they are, how many, and those that it has by default. */
  readonly names?: {
    readonly of: string;
    readonly most?: number;
    readonly initial?: readonly string[];
    /** The site's lists can give it names too. */
    readonly listed?: boolean;
  };
  readonly neverFires?: string;
}

export interface Rule extends Definition {
  /** The type 80 events that it looks at. */
  readonly events: readonly number[];
  readonly find: (record: EventRecord, given: Given) => Hits;
}

export const COMMANDS = COMMAND_EVENTS.map((_, at) => EVENTS.FIRST_COMMAND + at);

export function commands(...verbs: string[]): number[] {
  return verbs.map((verb) => EVENTS.FIRST_COMMAND + COMMAND_EVENTS.indexOf(verb));
}

/** Another system's record may hold anything there. */
function isEffect(value: unknown): value is Effect {
  if (typeof value !== 'object' || value === null) return false;
  const { class: className, name, field, of = '', from = '', to = '' } = value as Record<string, unknown>;
  return [className, name, field, of, from, to].every((each) => typeof each === 'string');
}

export function effectsIn({ details }: EventRecord): Effect[] {
  return Array.isArray(details?.effects) ? details.effects.filter(isEffect) : [];
}

/** A rule about what commands did, with one alert for each effect to which it gives a text. */
export function onEffect(
  textOf: (effect: Effect, actor: string, given: Given) => string | false,
): Rule['find'] {
  return (record, given) =>
    effectsIn(record).flatMap((effect) => {
      const text = textOf(effect, record.user, given);
      if (text === false) return [];
      const { class: className, name, field, of = '' } = effect;
      const about = name === '' ? { class: of } : { class: className, resource: name };
      return {
        text,
        key: `${name} ${field} ${of}`,
        target: className === 'USER' ? name : undefined,
        ...about,
      };
    });
}
