import { RE2JS, RE2JSException } from 're2js';
import type { Facts } from './findings';
import { AlertError, SEVERITIES, type Severity } from './model';
import { inRange } from './patterns';

export type Label =
  'id' | 'severity' | 'category' | 'user' | 'target' | 'class' | 'resource' | 'system' | 'job';
export type Labels = Partial<Pick<Facts, Label>>;

export interface Matcher {
  readonly name: Label;
  readonly operator: '=' | '!=' | '=~' | '!~';
  readonly value: string;
}

/** As in Alertmanager: all must match, an expression matches the whole value, and a missing label is empty. */
export function matcherOf(matchers: readonly Matcher[] = []): (labels: Labels) => boolean {
  const tests = matchers.map(({ name, operator, value }) => {
    const expression = operator.endsWith('~') ? compiled(value) : undefined;
    return (labels: Labels): boolean => {
      const label = labels[name] ?? '';
      return (expression?.matches(label) ?? label === value) === operator.startsWith('=');
    };
  });
  return (labels) => tests.every((test) => test(labels));
}

/** RE2 takes linear time, so that no expression can hold up the alerts. */
function compiled(expression: string): RE2JS {
  try {
    return RE2JS.compile(expression, RE2JS.DOTALL);
  } catch (error) {
    if (error instanceof RE2JSException)
      throw new AlertError(`The expression ${expression} is wrong: ${error.message}.`);
    throw error;
  }
}

/** Which alerts a destination gets, and how they are gathered. */
export interface Route {
  readonly alerts?: readonly string[];
  readonly severity?: Severity;
  readonly matchers?: readonly Matcher[];
  readonly groupBy?: readonly Label[];
  readonly groupWaitSeconds?: number;
  readonly groupIntervalSeconds?: number;
}

export function atLeast(severity: Severity = 'info'): Severity[] {
  return SEVERITIES.slice(0, SEVERITIES.indexOf(severity) + 1);
}

export function routeOf({
  alerts,
  severity,
  matchers,
}: Route): (labels: Labels & Pick<Facts, 'id' | 'severity'>) => boolean {
  const [grave, matches] = [atLeast(severity), matcherOf(matchers)];
  return (labels) => inRange(alerts, labels.id) && grave.includes(labels.severity) && matches(labels);
}

export function groupLabels({ groupBy = [] }: Route, labels: Labels): Record<string, string> {
  return Object.fromEntries(groupBy.map((name) => [name, labels[name] ?? '']));
}

/** When a group's next message is due. A group that has been quiet for its interval is new again. */
export function groupDue(
  { groupWaitSeconds = 30, groupIntervalSeconds = 300 }: Route,
  firstQueued: number,
  lastSent = -Infinity,
): number {
  const next = lastSent + groupIntervalSeconds * 1000;
  return firstQueued < next ? next : firstQueued + groupWaitSeconds * 1000;
}
