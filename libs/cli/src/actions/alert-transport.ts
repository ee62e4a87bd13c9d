import { AlertError, kindsOf, readStatements, type Statement } from '#alerts';
import {
  AlertTransport,
  check,
  exportAlerts,
  importAlerts,
  selectAlerts,
  verifyAlertSet,
  type AlertExportRequest,
  type AlertListing,
} from '#contracts';
import type { Encoding } from '#model';
import { printListing } from '../alert-input';
import { connect } from '../connect';
import { readTextFile, writeWhole } from '../files';
import { Failure, print, wrongUsage } from '../outcome';
import type { Printing } from './security';

const FAILED = 12;
const DEFAULT_DD = 'SYSUT2';

interface Ranging extends Printing {
  readonly set?: string[];
  readonly alert?: string[];
  readonly member?: string[];
  readonly encoding?: Encoding;
}

type Importing = Ranging & Partial<Record<'add' | 'replace' | 'compare', string[]>>;
type Exporting = Ranging & Pick<AlertExportRequest, 'pci' | 'sens' | 'lists' | 'empty'>;

function mistaken<T>(work: () => T, failure: (message: string) => Failure): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof AlertError || error instanceof SyntaxError ? failure(error.message) : error;
  }
}

function exported({
  set: sets,
  alert: alerts,
  member: members,
  pci,
  sens,
  lists,
  empty,
}: Exporting): Promise<AlertTransport> {
  return connect().call(exportAlerts, { sets, alerts, members, pci, sens, lists, empty });
}

function imported(
  path: string,
  { set: sets, alert: alerts, member: members, encoding, ...given }: Importing,
): Promise<AlertListing> {
  const [add, replace, compare] = (['add', 'replace', 'compare'] as const).map((name) =>
    mistaken(() => kindsOf(name.toUpperCase(), given[name]), wrongUsage),
  );
  const noExport = (why: string): Failure =>
    new Failure('invalid-source', `${path} is no export of alerts: ${why}.`);
  const text = readTextFile(path, encoding);
  const { message: transport, problems } = check(
    AlertTransport,
    mistaken((): unknown => JSON.parse(text), noExport),
    'refuse',
  );
  if (problems.length > 0) throw noExport(problems.slice(0, 5).join('; '));
  return connect().call(importAlerts, { transport, sets, alerts, members, add, replace, compare });
}

export async function exportSets(given: Exporting): Promise<void> {
  print(true, await exported(given), '');
}

export async function importSets(path: string, given: Importing): Promise<void> {
  printListing(given.json, await imported(path, given));
}

export function compareSets(path: string, given: Ranging): Promise<void> {
  return importSets(path, { ...given, compare: ['*'] });
}

/** Every statement is read, and every DD found, before the first one runs. */
export async function batch(
  path: string,
  { json, encoding, dd = [] }: Ranging & { readonly dd?: readonly string[] },
): Promise<void> {
  const files = new Map(
    dd.map((pair) => {
      const [, name = '', file] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
      if (file === undefined) throw wrongUsage(`--dd takes NAME=PATH, and not ${pair}.`);
      return [name.toUpperCase(), file];
    }),
  );
  const text = readTextFile(path, encoding);
  const steps = mistaken(
    () => readStatements(text),
    (why) => new Failure('invalid-source', `${path}: ${why}`),
  ).map((statement) => {
    const name = statement.operands.get('DD')?.join() ?? DEFAULT_DD;
    const file = statement.verb === 'EXPORT' || statement.verb === 'IMPORT' ? files.get(name) : '';
    if (file === undefined) throw wrongUsage(`${path}: Line ${statement.line}: Give --dd ${name}=PATH.`);
    return { statement, file };
  });
  const listing: AlertListing = { code: 0, messages: [] };
  for (const { statement, file } of steps) {
    const { code, messages } = await run(statement, file).catch((error: unknown) => {
      if (!(error instanceof Error && 'code' in error)) throw error;
      return { code: FAILED, messages: [`Line ${statement.line}: ${error.message}`] };
    });
    listing.code = Math.max(listing.code, code);
    listing.messages.push(...messages.filter((line) => !line.startsWith('Batch utility complete')));
    if (code >= FAILED) break;
  }
  listing.messages.push(`Batch utility complete, return code ${listing.code}`);
  printListing(json, listing);
}

async function run({ verb, operands }: Statement, file: string): Promise<AlertListing> {
  const [set, alert, member, add, replace, compare] = [
    'SET',
    'ALERT',
    'MEMBER',
    'ADD',
    'REPLACE',
    'COMPARE',
  ].map((name) => operands.get(name));
  switch (verb) {
    case 'BUILD':
      return connect().call(verifyAlertSet, { set: set?.join() ?? '', alerts: alert });
    case 'IMPORT':
      return imported(file, { set, alert, member, add, replace, compare });
    case 'EDIT': {
      const { sets } = await connect().call(selectAlerts, {
        sets: set,
        alerts: alert,
        select: operands.has('SELECT'),
      });
      return {
        code: 0,
        messages: sets.map((each) => `Configuration ${each.set} selects ${each.selected.length} alert(s)`),
      };
    }
    case 'EXPORT': {
      const [pci, sens, lists, empty] = ['PCI', 'SENS', 'LIST', 'EMPTY'].map((name) => operands.has(name));
      const transport = await exported({ set, alert, member, pci, sens, lists, empty });
      writeWhole(file, `${JSON.stringify(transport, null, 2)}\n`);
      return { code: 0, messages: [`Exported ${transport.sets.length} configuration(s) to ${file}`] };
    }
  }
}
