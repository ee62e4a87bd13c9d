import {
  checkDbrcCommand,
  defineImsSystem,
  deleteImsSystem,
  getImsSystem,
  getRecon,
  setRecon,
  type ImsSystemState,
} from '#contracts';
import { cleanText, type Encoding } from '#model';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { EXIT, print } from '../outcome';
import type { Printing } from './security';

interface InRealm extends Printing {
  readonly realm?: string;
}

function printSystem(state: ImsSystemState, json: boolean | undefined): void {
  const { system, realm, parameters, smuRules, exits, notes = [] } = state;
  const lines = [
    `${system} in realm ${realm}: ${parameters}`,
    `SMU rules: ${smuRules}. Exits: ${exits.join(', ') || 'none'}.`,
  ];
  print(json, state, [...notes, ...lines].join('\n'));
}

export async function define(
  system: string,
  parameters: string,
  { realm, json, smu: file, encoding }: InRealm & { readonly smu?: string; readonly encoding?: Encoding },
): Promise<void> {
  const smu = file === undefined ? undefined : cleanText(readTextFile(file, encoding));
  printSystem(await connect().call(defineImsSystem, { system, realm, parameters, smu }), json);
}

export async function show(system: string, { realm, json }: InRealm): Promise<void> {
  printSystem(await connect().call(getImsSystem, { system, realm }), json);
}

export async function forget(system: string, { realm, json }: InRealm): Promise<void> {
  const state = await connect().call(deleteImsSystem, { system, realm });
  print(json, state, `Deleted ${state.system}.`);
}

export async function setCommandAuth(
  recon: string,
  command: string,
  { realm, json }: InRealm,
): Promise<void> {
  const state = await connect().call(setRecon, { recon, realm, command });
  print(json, state, state.listing);
}

export async function showCommandAuth(recon: string, { realm, json }: InRealm): Promise<void> {
  const state = await connect().call(getRecon, { recon, realm });
  print(json, state, state.listing);
}

export async function checkDbrc(
  recon: string,
  user: string,
  command: string,
  { realm, json }: InRealm,
): Promise<void> {
  const verdict = await connect().call(checkDbrcCommand, { recon, realm, user, command });
  const { allowed, why, messages = [] } = verdict;
  print(json, verdict, [...messages, `${allowed ? 'Allowed' : 'Refused'}. ${why}`].join('\n'));
  if (!allowed) process.exitCode = EXIT.refused;
}
