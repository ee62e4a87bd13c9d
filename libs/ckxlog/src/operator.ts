import { foldName } from '#saf';

export type Operation =
  | { readonly verb: 'start'; readonly debug: boolean; readonly force: boolean }
  | { readonly verb: 'stop' }
  | { readonly verb: 'modify'; readonly text: string };

/** Reads S CKXLOG, P CKXLOG or F CKXLOG. Undefined for anything else. */
export function readOperatorCommand(command: string): Operation | undefined {
  const text = foldName(command.trim());
  const start = /^S(?:TART)? +CKXLOG(?:,,,?(DEBUG|FORCE|DEBUG-FORCE))?$/.exec(text);
  if (start)
    return {
      verb: 'start',
      debug: start[1]?.includes('DEBUG') ?? false,
      force: start[1]?.includes('FORCE') ?? false,
    };
  if (/^(P|STOP) +CKXLOG$/.test(text)) return { verb: 'stop' };
  const operand = /^(?:F|MODIFY) +CKXLOG,([ -~]*)$/.exec(text)?.[1];
  return operand === undefined ? undefined : { verb: 'modify', text: operand };
}
