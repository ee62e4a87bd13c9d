import { foldName } from '#saf';

/** The model that is always defined. */
const MODEL = 'MODEL.CKXLOG';
const DEFAULTS = { LSNAME: '&SYSPLEX..CKXLOG', LSMODEL: MODEL, TICKETEXPIRE: '0100' };
const COLUMNS = 72;
const MAX_NAME = 26;

export interface Parameters {
  readonly logstream: string;
  readonly model: string;
  readonly expiryMinutes: number;
}

/** Reads CKXPARM. Without `parameters`, the logger does not start. */
export function readParameters(
  text: string,
  symbols: Readonly<Record<'SYSNAME' | 'SYSPLEX', string>>,
): { readonly parameters?: Parameters; readonly messages: readonly string[] } {
  const given = { ...DEFAULTS };
  const named = (name: string): string =>
    name.replace(/&(SYSNAME|SYSPLEX)\.?/g, (_, symbol: keyof typeof symbols) => symbols[symbol]);
  for (const [at, card] of text.split('\n').entries()) {
    const line = foldName(card.slice(0, COLUMNS)).trim();
    if (line === '' || line.startsWith('/*')) continue;
    const [verb = '', ...operands] = line
      .replace(/\/\*.*/, '')
      .split(/[\s,]+/)
      .filter(Boolean);
    if (verb !== 'SETUP') return { messages: [`CKX202E Command not recognized, ${verb} (line ${at + 1})`] };
    for (const operand of operands.length > 0 ? operands : ['']) {
      const [, name, value = ''] = /^(LSNAME|LSMODEL|TICKETEXPIRE)\((.+)\)$/.exec(operand) ?? [];
      if (name === undefined || (name !== 'TICKETEXPIRE' && !isStreamName(named(value))))
        return { messages: [`CKX203E Invalid parameter, Parse-RC=12 (line ${at + 1})`] };
      given[name as keyof typeof given] = value;
    }
  }
  const expiry = minutesOf(given.TICKETEXPIRE);
  return {
    parameters: {
      logstream: named(given.LSNAME),
      model: named(given.LSMODEL),
      expiryMinutes: expiry || minutesOf(DEFAULTS.TICKETEXPIRE),
    },
    messages: expiry ? [] : [`CKX215E Ticket expiration time invalid ${given.TICKETEXPIRE}`],
  };
}

function isStreamName(name: string): boolean {
  return (
    name.length <= MAX_NAME &&
    name.split('.').every((qualifier) => /^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(qualifier))
  );
}

/** 0 for what is not HHMM. */
function minutesOf(text: string): number {
  return /^\d\d[0-5]\d$/.test(text) ? Number(text.slice(0, 2)) * 60 + Number(text.slice(2)) : 0;
}
