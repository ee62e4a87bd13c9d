import { foldName } from '#saf';

const SUBCOMMANDS = [
  ...['ACF', 'END', 'SET', 'INSERT', 'CHANGE', 'DELETE', 'LIST', 'COMPILE', 'STORE', 'DECOMP', 'RECKEY'],
  ...['SHOW', 'MODIFY', 'CKXLOGID'],
];
/** Those of ACF and of TSO that real decks hold, and that are not run here. */
export const UNSUPPORTED = [
  ...['TEST', 'SYNCH', 'SN', 'HELP', 'ACCESS', 'ROLES', 'PROFILE', 'TIME', 'ALLOC', 'FREE'],
  ...['GENCERT', 'GENREQ', 'CHKCERT', 'CONNECT', 'REMOVE', 'EXPORT'],
];
const SHORT: Readonly<Record<string, string>> = {
  ...{ T: 'SET', IN: 'INSERT', CH: 'CHANGE', CHA: 'CHANGE', DEL: 'DELETE', L: 'LIST', COMP: 'COMPILE' },
  ...{ DEC: 'DECOMP', SH: 'SHOW', F: 'MODIFY', QUIT: 'END' },
};

export function subcommandFor(word: string): string | undefined {
  const name = foldName(word);
  return SUBCOMMANDS.includes(name) || UNSUPPORTED.includes(name) ? name : SHORT[name];
}
