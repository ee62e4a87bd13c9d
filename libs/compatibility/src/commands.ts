import { lacking } from './schemas';

interface Operand {
  readonly required?: boolean;
  readonly repeats?: boolean;
  readonly choices?: readonly string[];
}

interface Flag extends Operand {
  readonly takesValue?: boolean;
  readonly default?: unknown;
}

export interface CommandShape {
  readonly arguments: readonly Operand[];
  readonly options: Readonly<Record<string, Flag>>;
}

/** By their full names, aliases too. */
type Commands = Readonly<Record<string, CommandShape | undefined>>;

/** What would make a command line that worked fail, or mean something else. */
export function commandBreaks(before: Commands, after: Commands): string[] {
  return Object.entries(before).flatMap(([name, old]) => {
    const now = after[name];
    if (!old || !now) return `${name} is gone`;
    const byPlace = (operands: readonly Operand[]): Record<string, Flag> =>
      Object.fromEntries(operands.map((operand, at) => [`argument ${at + 1}`, operand]));
    return flagBreaks(
      name,
      { ...byPlace(old.arguments), ...old.options },
      { ...byPlace(now.arguments), ...now.options },
    );
  });
}

function flagBreaks(
  command: string,
  before: Partial<Record<string, Flag>>,
  after: Partial<Record<string, Flag>>,
): string[] {
  return Object.keys({ ...before, ...after }).flatMap((name) => {
    const [old, now] = [before[name], after[name]];
    const changes = [
      !now && 'is gone',
      now?.required && !old?.required && 'is now required',
      old && now && old.takesValue !== now.takesValue && 'has changed whether it takes a value',
      old?.repeats && now && !now.repeats && 'can no longer be repeated',
      old?.default !== undefined &&
        now &&
        JSON.stringify(old.default) !== JSON.stringify(now.default) &&
        'has another default',
      ...(old && now?.choices
        ? lacking(old.choices ?? 'any value', now.choices).map((word) => `no longer takes ${word}`)
        : []),
    ];
    return changes.flatMap((change) => (change ? `${command} ${name} ${change}` : []));
  });
}
