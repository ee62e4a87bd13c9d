import { DEFAULT_SET, DEFAULT_SETTINGS } from '#alerts';
import {
  defineAlert,
  editAlertSet,
  listAlertDefinitions,
  listAlertSets,
  operateAlerting,
  refreshAlertSet,
  removeAlertDefinition,
  removeAlertSet,
  selectAlerts,
  showAlertSet,
  testAlertSet,
  upgradeAlertSet,
  verifyAlertSet,
  type AlertListing,
  type AlertParameters,
  type AlertSet,
  type AlertSettings,
  type AlertTrial,
  type SiteAlert,
} from '#contracts';
import { printListing } from '../alert-input';
import { columns } from '../columns';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { print, wrongUsage } from '../outcome';
import { printable } from '../streaming';
import type { Printing } from './security';

const FAILED = 12;

interface OnSet extends Printing {
  readonly set?: string;
  readonly activate?: boolean;
}

interface Trying extends OnSet, Pick<AlertTrial, 'from' | 'until' | 'realm'> {
  readonly file?: readonly string[];
}

async function activeSet(): Promise<string> {
  return (await connect().call(listAlertSets, {})).sets.find(({ active }) => active)?.set ?? DEFAULT_SET;
}

async function nameOf({ set }: OnSet): Promise<string> {
  return set ?? activeSet();
}

function edited({ set, stage, active }: AlertSet): string {
  const next = `pacworks alert config upgrade ${active ? '--activate' : `--set ${set}`}`;
  return `Configuration ${set} is ${stage.replace('-', ' ')}.${stage === 'edited' ? ` To use it: ${next}` : ''}`;
}

export async function catalogue({ json, all }: Printing & { readonly all?: boolean }): Promise<void> {
  const definitions = (await connect().call(listAlertDefinitions, {})).definitions.filter(
    ({ neverFires }) => all ?? !neverFires,
  );
  const rows = definitions.map(({ id, title, severity, takes, neverFires }) => [
    id,
    printable(title),
    severity,
    neverFires ? 'never fires' : takes.join(' '),
  ]);
  print(json, definitions, columns(['ID', 'TITLE', 'SEVERITY', 'PARAMETERS'], rows));
}

export async function define(
  id: string,
  { json, ...alert }: Printing & Omit<SiteAlert, 'id'>,
): Promise<void> {
  const defined = await connect().call(defineAlert, { id, ...alert });
  print(json, defined, `Alert ${id} is defined. It fires once a configuration that selects it is upgraded.`);
}

export async function undefine(id: string, { json }: Printing): Promise<void> {
  print(json, await connect().call(removeAlertDefinition, { id }), `Alert ${id} is removed.`);
}

export async function listSets({ json }: Printing): Promise<void> {
  const { sets } = await connect().call(listAlertSets, {});
  const rows = sets.map(({ set, active, stage, selected, description = '' }) => [
    set,
    active ? 'yes' : '',
    stage,
    selected.length,
    printable(description),
  ]);
  print(json, sets, columns(['SET', 'RUNS', 'STAGE', 'ALERTS', 'DESCRIPTION'], rows));
}

export async function showSet(given: OnSet): Promise<void> {
  const set = await connect().call(showAlertSet, { set: await nameOf(given) });
  const lines = [
    edited(set),
    ...Object.entries({ ...DEFAULT_SETTINGS, ...set.settings }).map(
      ([name, value]) => `  ${name.padEnd(20)}${String(value)}`,
    ),
    `Selected: ${set.selected.join(' ')}`,
    ...set.parameters.map(
      ({ id, ...others }) =>
        `  ${id}  ${Object.entries(others)
          .map(([name, value]) => `${name}=${String(value)}`)
          .join(' ')}`,
    ),
  ];
  print(given.json, set, lines.map(printable).join('\n'));
}

export async function copy(name: string, given: OnSet): Promise<void> {
  const set = await connect().call(editAlertSet, { set: name, copyOf: await nameOf(given) });
  print(given.json, set, edited(set));
}

export async function remove(set: string, { json }: Printing): Promise<void> {
  print(
    json,
    await connect().call(removeAlertSet, { set }),
    `Configuration ${set.toUpperCase()} is removed.`,
  );
}

export async function changeSettings({
  json,
  set: name,
  description,
  ...settings
}: OnSet & AlertSettings & { readonly description?: string }): Promise<void> {
  if (description === undefined && Object.keys(settings).length === 0)
    throw wrongUsage('Give a setting to change.');
  const set = await connect().call(editAlertSet, { set: name ?? (await activeSet()), description, settings });
  print(json, set, edited(set));
}

export async function changeParameters(
  id: string,
  { json, set: name, ...parameters }: OnSet & Omit<AlertParameters, 'id'>,
): Promise<void> {
  if (Object.keys(parameters).length === 0) throw wrongUsage('Give a parameter to change.');
  const set = await connect().call(editAlertSet, {
    set: name ?? (await activeSet()),
    parameters: [{ id, ...parameters }],
  });
  print(json, set, edited(set));
}

async function selection(alerts: string[], given: OnSet, chosen: boolean): Promise<void> {
  const { sets } = await connect().call(selectAlerts, {
    sets: [await nameOf(given)],
    alerts,
    select: chosen,
  });
  print(given.json, sets, sets.map(edited).join('\n'));
}

export function select(alerts: string[], given: OnSet): Promise<void> {
  return selection(alerts, given, true);
}

export function unselect(alerts: string[], given: OnSet): Promise<void> {
  return selection(alerts, given, false);
}

function printCode({ json }: OnSet, listing: AlertListing, first: readonly string[] = []): void {
  printListing(json, listing, [...first, ...listing.messages, `Return code ${listing.code}`]);
}

export async function verify(given: OnSet & { readonly alert?: string[] }): Promise<void> {
  printCode(given, await connect().call(verifyAlertSet, { set: await nameOf(given), alerts: given.alert }));
}

async function trialOf(given: Trying): Promise<AlertTrial> {
  const { from, until, realm, file } = given;
  const records = file?.flatMap((path) => readTextFile(path, undefined).trimEnd().split(/\r?\n/));
  return { set: await nameOf(given), from, until, realm, records };
}

export async function test(given: Trying & { readonly production?: boolean }): Promise<void> {
  const result = await connect().call(testAlertSet, {
    ...(await trialOf(given)),
    production: given.production,
  });
  printCode(
    given,
    result,
    result.alerts.map(({ time, message }) => `${time}  ${message}`),
  );
}

/** Checks --activate before anything changes, and acts on it afterwards. */
async function activating(given: OnSet, step: () => Promise<AlertListing>): Promise<void> {
  const name = given.set?.toUpperCase();
  if (given.activate && name !== undefined && name !== (await activeSet()))
    throw wrongUsage(
      `The service does not run ${name}. To change over, give P C2POLICE, then S C2POLICE,SET=${name}.`,
    );
  const listing = await step();
  if (!given.activate || listing.code >= FAILED) return printCode(given, listing);
  const { code, messages } = await connect().call(operateAlerting, { command: 'F C2POLICE,REFRESH' });
  printCode(given, { code: code > 0 ? FAILED : listing.code, messages: [...listing.messages, ...messages] });
}

export function refresh(given: OnSet): Promise<void> {
  return activating(given, async () => connect().call(refreshAlertSet, { set: await nameOf(given) }));
}

export function upgrade(given: Trying): Promise<void> {
  return activating(given, async () => connect().call(upgradeAlertSet, await trialOf(given)));
}
