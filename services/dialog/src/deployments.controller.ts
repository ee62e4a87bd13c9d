import {
  deployDialog,
  dialogDeployed,
  listDialogs,
  pinContext,
  readLines,
  type DeployedDialog,
  type DeployedDialogs,
  type Deployment,
  type DeployRequest,
  type Empty,
  type StampedContext,
} from '#contracts';
import { Generator, type DialogBundle } from '#generator';
import { Diagnostics, entityId, type Diagnostic } from '#model';
import { Access, Bus, Handles, Store, type Call, type Transaction } from '#platform';
import { TrackedDictionary } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Deployments, refuseDiagnostics } from './deployments';
import { defineFile, insertRecords } from './files';
import { done, RIGHTS } from './rights';

const READ_LEVEL = 1;

@Controller()
export class DeploymentsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly bus: Bus,
    private readonly deployments: Deployments,
  ) {}

  @Handles(deployDialog)
  async deploy(request: DeployRequest, call: Call): Promise<Deployment> {
    const [library, dialog] = [request.library.toUpperCase(), request.dialog.toUpperCase()];
    const right = RIGHTS.deploy(library, dialog);
    await this.access.require(call.caller, right);
    await this.access.requireLevel(call.caller, READ_LEVEL, library, right.action);
    const token = await this.access.serviceToken();
    const context = await this.bus.call(pinContext, { library, session: request.session }, { token });
    const { bundle, diagnostics } = await this.generate(context, dialog, call.caller.user, token);
    refuseDiagnostics(diagnostics);
    if (!bundle) throw new Error(`${dialog} gave neither programs nor errors`);

    const id = randomUUID();
    await this.deployments.compile(id, library, dialog, () => Promise.resolve(bundle));
    const summary: DeployedDialog = {
      library,
      dialog,
      revision: context.revision,
      user: call.caller.user,
      programs: bundle.programs.map(({ name }) => name),
      transactions: [...new Set(bundle.programs.map(({ transaction }) => transaction))],
      files: bundle.files.map(({ name }) => name),
    };
    let unused: string | undefined = id;
    try {
      unused = await this.store.transaction(async (tx) => {
        const replaced = await save(tx, id, summary, bundle);
        await tx.publish(dialogDeployed, summary);
        await tx.audit(
          done(call, right, `Deployed dialog ${dialog} of ${library}`, {
            details: { revision: context.revision },
          }),
        );
        return replaced;
      });
    } finally {
      if (unused !== undefined) await this.deployments.discard(unused);
    }
    return { ...summary, diagnostics };
  }

  @Handles(listDialogs)
  async list(_: Empty, { caller }: Call): Promise<DeployedDialogs> {
    await this.access.require(caller, { ...RIGHTS.signOn, action: 'list-dialogs' });
    const rows = await this.store.rows<{ summary: DeployedDialog }>(
      'SELECT summary FROM deployments ORDER BY library, dialog',
    );
    return { dialogs: rows.map(({ summary }) => summary) };
  }

  private async generate(
    { stamp: session, ...context }: StampedContext,
    dialog: string,
    user: string,
    token: string,
  ): Promise<{ bundle?: DialogBundle; diagnostics: Diagnostic[] }> {
    const dictionary = new TrackedDictionary({
      lines: async (entities, known = []) =>
        (
          await this.bus.call(
            readLines,
            { ...context, entities: [...entities], known: [...known] },
            { token },
          )
        ).lines,
      ids: async (type) =>
        (await this.bus.call(readLines, { ...context, types: [type] }, { token })).lines.map(entityId).sort(),
    });
    await dictionary.load([`O:${dialog}`, '*:']);
    const stamp = { at: new Date(), user, library: context.library, session };
    const [made] = await dictionary.run([dialog], (code, entities) => {
      const diagnostics = new Diagnostics();
      return {
        bundle: new Generator(entities, diagnostics, { stamp }).dialog(code),
        diagnostics: diagnostics.list(),
      };
    });
    return made?.result ?? { diagnostics: [] };
  }
}

/** Defines the files, replaces the dialog's error messages, and gives the id of the deployment replaced. */
async function save(
  tx: Transaction,
  id: string,
  summary: DeployedDialog,
  bundle: DialogBundle,
): Promise<string | undefined> {
  const { library, dialog } = summary;
  await tx.rows('LOCK TABLE deployments IN EXCLUSIVE MODE');
  for (const layout of bundle.files) {
    const file = await defineFile(tx, library, layout);
    if (file.name !== bundle.messageFile) continue;
    // Dialogues may share the file. A record's screen starts at its fifth byte.
    await tx.rows('DELETE FROM records WHERE file = $1 AND substring(data FROM 5 FOR 2) = $2', [
      file.id,
      Buffer.from(dialog),
    ]);
    await insertRecords(
      tx,
      file,
      bundle.messages.map((text) => Buffer.from(text)),
    );
  }
  const [replaced] = await tx.rows<{ id: string }>(
    'DELETE FROM deployments WHERE library = $1 AND dialog = $2 RETURNING id',
    [library, dialog],
  );
  await tx.rows('INSERT INTO deployments VALUES ($1, $2, $3, $4, $5)', [
    library,
    dialog,
    id,
    JSON.stringify(summary),
    JSON.stringify(bundle),
  ]);
  return replaced?.id;
}
