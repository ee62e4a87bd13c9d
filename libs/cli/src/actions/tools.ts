import { findCompiler, findNatsServer, MissingTool } from '#toolchain';
import { note, print } from '../outcome';

export async function tools(options: {
  readonly compilerOptional?: boolean;
  readonly json?: boolean;
}): Promise<void> {
  const natsServer = await findNatsServer(note);
  const compiler = await findCompiler(note).catch((error: unknown) => {
    if (!options.compilerOptional || !(error instanceof MissingTool)) throw error;
    note(error.message);
    return undefined;
  });
  print(
    options.json,
    { natsServer, ...compiler },
    `nats-server: ${natsServer}\ncobc: ${compiler?.cobc ?? 'missing'}`,
  );
}
