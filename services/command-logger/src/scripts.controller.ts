import { holdsSecret } from '#ckxlog';
import {
  deleteScript,
  listScripts,
  LOGGER_SCRIPTS,
  readScript,
  Refusal,
  saveScript,
  type Empty,
  type Script,
  type ScriptEntry,
  type ScriptList,
  type ScriptName,
} from '#contracts';
import { cleanText } from '#model';
import { Access, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';

const MAX_SCRIPTS = 1000;

/** Each user's own named decks. Running one is security's business, as any deck is. */
@Controller()
export class ScriptsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  @Handles(listScripts)
  async list(_: Empty, call: Call): Promise<ScriptList> {
    const user = await this.owner(call, 'list-scripts');
    const rows = await this.store.rows<{ name: string; saved: Date }>(
      'SELECT name, saved FROM scripts WHERE user_id = $1 ORDER BY name',
      [user],
    );
    return { scripts: rows.map(({ name, saved }) => ({ name, saved: saved.toISOString() })) };
  }

  @Handles(readScript)
  async read({ name }: ScriptName, call: Call): Promise<Script> {
    const user = await this.owner(call, 'read-script');
    const [script] = await this.store.rows<Script>(
      'SELECT name, deck FROM scripts WHERE user_id = $1 AND name = $2',
      [user, name],
    );
    return script ?? noScript(user, name);
  }

  @Handles(saveScript)
  async save({ name, deck: given }: Script, call: Call): Promise<ScriptEntry> {
    const user = await this.owner(call, 'save-script');
    const deck = cleanText(given);
    const line = holdsSecret(deck);
    if (line !== undefined)
      throw new Refusal(
        'invalid-source',
        `Line ${line} holds a secret, or cannot be read. Write PASSWORD(********), and the secret is asked for when the script runs.`,
      );
    const [row] = await this.store.rows<{ saved: Date }>(
      `INSERT INTO scripts (user_id, name, deck) SELECT $1, $2, $3 WHERE (SELECT count(*) FROM scripts WHERE user_id = $1 AND name <> $2) < $4
       ON CONFLICT (user_id, name) DO UPDATE SET deck = $3, saved = now() RETURNING saved`,
      [user, name, deck, MAX_SCRIPTS],
    );
    if (!row) throw new Refusal('too-large', `A user may keep ${MAX_SCRIPTS} scripts.`);
    return { name, saved: row.saved.toISOString() };
  }

  @Handles(deleteScript)
  async delete({ name }: ScriptName, call: Call): Promise<ScriptName> {
    const user = await this.owner(call, 'delete-script');
    return this.store.write(call, async (tx) => {
      const [deleted] = await tx.rows<ScriptName>(
        'DELETE FROM scripts WHERE user_id = $1 AND name = $2 RETURNING name',
        [user, name],
      );
      return deleted ?? noScript(user, name);
    });
  }

  private async owner({ caller }: Call, action: string): Promise<string> {
    await this.access.require(caller, {
      class: 'PACWORKS',
      resource: LOGGER_SCRIPTS,
      access: 'READ',
      action,
    });
    return caller.user;
  }
}

function noScript(user: string, name: string): never {
  throw new Refusal('not-found', `${user} has no script ${name}.`);
}
