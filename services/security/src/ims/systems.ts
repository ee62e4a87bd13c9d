import { Refusal } from '#contracts';
import { InputError, Matrix, readParameters, type CommandAuth, type Parameters, type Rule } from '#ims';
import { Store } from '#platform';
import { Injectable } from '@nestjs/common';
import type { Realm } from '../realms/realm';

export interface Defined {
  readonly revision: string;
  readonly text: string;
  readonly parameters: Parameters;
  readonly matrix: Matrix;
}

/** Gives the problems of input that #ims cannot use as a refusal. */
export async function refusingInput<T>(work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const diagnostics = error.problems
      .filter(({ file }) => file !== undefined)
      .map((problem) => ({ severity: 'error', ...problem }));
    throw diagnostics.length > 0
      ? new Refusal('invalid-source', 'The SMU input has mistakes, and nothing was changed.', { diagnostics })
      : new Refusal('invalid-data', error.message);
  }
}

/** The IMS systems and RECONs of each realm. Every check sees the last committed definition. */
@Injectable()
export class ImsSystems {
  private readonly loaded = new Map<string, Defined>();

  constructor(private readonly store: Store) {}

  async read(realm: Realm, name: string): Promise<Defined> {
    const key = `${realm.name} ${name}`;
    const known = this.loaded.get(key);
    const [row] = await this.store.rows<{ revision: string; parameters: string; rules: Rule[] | null }>(
      `SELECT revision, parameters, CASE WHEN revision IS DISTINCT FROM $3 THEN rules END AS rules
       FROM ims_systems WHERE realm = $1 AND name = $2`,
      [realm.id, name, known?.revision ?? null],
    );
    if (!row) {
      this.loaded.delete(key);
      throw new Refusal('not-found', `Realm ${realm.name} has no IMS system ${name}.`);
    }
    if (known?.revision === row.revision) return known;
    const { revision, parameters: text, rules } = row;
    const defined = { revision, text, parameters: readParameters(text), matrix: new Matrix(rules ?? []) };
    this.loaded.set(key, defined);
    return defined;
  }

  async recon(realm: Realm, name: string): Promise<CommandAuth> {
    const [row] = await this.store.rows<{ mode: CommandAuth['mode']; hlq: string }>(
      'SELECT mode, hlq FROM recons WHERE realm = $1 AND name = $2',
      [realm.id, name],
    );
    if (!row) throw new Refusal('not-found', `Realm ${realm.name} has no RECON ${name}.`);
    return row.mode === 'NONE' ? { mode: row.mode } : { mode: row.mode, hlq: row.hlq };
  }
}
