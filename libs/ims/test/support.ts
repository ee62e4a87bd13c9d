import { Database, racfProduct, readDeck, runDeck, verify } from '#racf';
import { Matrix, readParameters, readSmu, type ExitInput, type ExitResult, type Host } from '../src';

const PLAIN = { hash: (_user, secret) => secret, matches: (stored, secret) => stored === secret };

/** A RACF database, as its command processor builds it from a deck. */
export function racf(deck: string): Database {
  const db = new Database().initialize();
  const outcomes = runDeck(
    db,
    PLAIN,
    { id: 'IBMUSER', steward: true },
    readDeck(`SETROPTS GRPLIST NOADDCREATOR\n${deck}`),
  );
  expect(
    outcomes.filter(({ code }) => code >= 8).map(({ command, messages }) => [command, messages]),
  ).toEqual([]);
  return db;
}

export type Exits = Record<string, (input: ExitInput) => ExitResult>;

/** `calls` lists what was asked of SAF and of the exits, in order. */
export function hostOf(db: Database, exits: Exits = {}): Host & { calls: string[] } {
  const product = racfProduct(db);
  const calls: string[] = [];
  return {
    calls,
    standing: product.standing,
    authorize(request) {
      calls.push(`${request.user} ${request.class} ${request.resource}`);
      return product.authorize(request);
    },
    verify: async (user, password, terminal) => verify(db, PLAIN, { user, password, terminal }).saf === 0,
    matches: async (_resource, secret, password) => secret === password,
    hasExit: (name) => name in exits,
    async runExit(name, input) {
      calls.push(name);
      return exits[name](input);
    },
  };
}

export function ims(parameters: string, db: Database, { smu, exits }: { smu?: string; exits?: Exits } = {}) {
  return {
    parameters: readParameters(parameters),
    matrix: new Matrix(smu ? readSmu(smu).rules : []),
    host: hostOf(db, exits),
  };
}

export function problemsOf(work: () => unknown): string[] {
  try {
    work();
  } catch (error) {
    return error.problems.map(({ line, message }) => `${line ?? ''}: ${message}`);
  }
  return [];
}
