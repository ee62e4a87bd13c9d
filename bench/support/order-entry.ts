import type { Client } from '#client';
import { applySource, deployDialog, runCommands } from '#contracts';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export function example(name: string): string {
  return readFileSync(join(__dirname, '../../../examples/order-entry', name), 'utf8');
}

/** Deploys the example's dialog, DO, with its files empty. */
export async function deployOrderEntry(client: Client, library: string): Promise<void> {
  await client.call(runCommands, {
    deck: 'RDEFINE PACWORKS DIALOG.**\nPERMIT DIALOG.** CLASS(PACWORKS) ID(ADMIN) ACCESS(UPDATE)',
  });
  await client.call(applySource, {
    library,
    files: ['dictionary.yaml', 'dialog.yaml'].map((name) => ({ name, text: example(name) })),
  });
  await client.call(deployDialog, { library, dialog: 'DO' });
}
