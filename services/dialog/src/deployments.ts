import { namesIn, withoutLiterals } from '#cobol';
import { Refusal } from '#contracts';
import type { DialogBundle } from '#generator';
import type { Diagnostic } from '#model';
import { Log, Store } from '#platform';
import { parseMap, type ScreenMap } from '#terminal';
import { findCompiler, link, MissingTool, runtimeEnvironment, type Compiler } from '#toolchain';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { argumentsFor, CANNOT_CONFINE, type Executable } from './process';
import { DialogSettings, limitsOf } from './settings';

/** A deployed dialog, compiled on this machine. */
export interface Application {
  readonly library: string;
  readonly dialog: string;
  readonly bundle: DialogBundle;
  readonly maps: ReadonlyMap<string, ScreenMap>;
  readonly executable: Executable;
}

type Program = DialogBundle['programs'][number];

@Injectable()
export class Deployments implements OnApplicationShutdown {
  private readonly compiled = new Map<string, Promise<Application>>();
  private folder?: Promise<string>;

  constructor(
    private readonly store: Store,
    private readonly settings: DialogSettings,
    private readonly log: Log,
  ) {}

  async find(library: string, dialog: string): Promise<Application> {
    const [found] = await this.store.rows<{ id: string }>(
      'SELECT id FROM deployments WHERE library = $1 AND dialog = $2',
      [library, dialog],
    );
    if (!found) throw new Refusal('not-found', `Dialog ${dialog} of ${library} is not deployed.`);
    return this.compile(found.id, library, dialog, async () => {
      const sql = 'SELECT bundle FROM deployments WHERE library = $1 AND dialog = $2';
      return (await this.store.one<{ bundle: DialogBundle }>(sql, [library, dialog])).bundle;
    });
  }

  /** Compiles a deployment once. A failure is not kept, since the machine may be mended. */
  compile(
    id: string,
    library: string,
    dialog: string,
    bundle: () => Promise<DialogBundle>,
  ): Promise<Application> {
    let application = this.compiled.get(id);
    if (!application) {
      application = bundle().then((loaded) => this.build(library, dialog, loaded));
      this.compiled.set(id, application);
      application.catch(() => this.compiled.delete(id));
    }
    return application;
  }

  /** Lets go of a deployment that is not, or no longer, the current one. Running processes need no file. */
  async discard(id: string): Promise<void> {
    const application = await this.compiled.get(id)?.catch(() => undefined);
    this.compiled.delete(id);
    if (application) await rm(join(application.executable.path, '..'), { recursive: true, force: true });
  }

  async onApplicationShutdown(): Promise<void> {
    if (this.folder) await rm(await this.folder, { recursive: true, force: true });
  }

  private async build(library: string, dialog: string, bundle: DialogBundle): Promise<Application> {
    refuseDiagnostics(bundle.programs.flatMap(inclusions));
    const compiler = await this.compiler();
    const folder = await mkdtemp(
      join(await (this.folder ??= mkdtemp(join(tmpdir(), 'pacworks-dialogs-'))), dialog),
    );
    try {
      for (const { name, text } of bundle.programs) await writeFile(join(folder, `${name}.cbl`), text);
      const { succeeded, messages, output } = await link(
        compiler,
        'dialog',
        folder,
        bundle.programs.map(({ name }) => `${name}.cbl`),
      );
      refuseDiagnostics(
        messages.flatMap(({ file, line, severity, text }) => {
          const program = bundle.programs.find(({ name }) => file === `${name}.cbl`);
          return program && severity === 'error' ? at(program, line, 'compiler', `GnuCOBOL: ${text}`) : [];
        }),
      );
      if (!succeeded) throw new Error(`Linking ${dialog} failed: ${output}`);
      const executable = { path: join(folder, 'dialog'), environment: runtimeEnvironment(compiler) };
      await this.probe(executable);
      const maps = new Map(bundle.maps.map(parseMap).map((map) => [map.name, map]));
      return { library, dialog, bundle, maps, executable };
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
      throw error;
    }
  }

  private compiler(): Promise<Compiler> {
    return findCompiler((message) => this.log.info(message)).catch((error: unknown) => {
      throw error instanceof MissingTool ? new Refusal('unavailable', error.message) : error;
    });
  }

  private async probe({ path, environment }: Executable): Promise<void> {
    const child = spawn(path, argumentsFor('', limitsOf(this.settings)), {
      env: environment,
      stdio: 'ignore',
    });
    const [code] = (await once(child, 'exit')) as [number | null];
    if (code === CANNOT_CONFINE)
      throw new Refusal(
        'unsupported',
        "This machine cannot confine a conversation, so screens could read the service's files. To accept that, start the service with PACWORKS_DIALOG_UNCONFINED=allow.",
      );
    if (code !== 0) throw new Error(`A compiled dialog ended with ${String(code)} before its monitor`);
  }
}

/** The compiler runs with the service's rights, so no source may make it read a file. */
function inclusions(program: Program): Diagnostic[] {
  return program.text.split('\n').flatMap((line, index) => {
    const code = line.slice(7, 72);
    const reads =
      namesIn(code).some((name) => /^(COPY|INCLUDE|REPLACE)$/.test(name)) ||
      /^\s*\$|>>/.test(withoutLiterals(code));
    const message =
      'A deployed screen cannot have COPY, INCLUDE, REPLACE or a compiler directive. Describe the structure in a work line.';
    return line[6] !== '*' && reads ? at(program, index + 1, 'unsupported', message) : [];
  });
}

/** An error on the repository line that a line of COBOL comes from. */
function at({ name, map }: Program, line: number, code: string, message: string): Diagnostic {
  const origin = map.origins[map.lines[line - 1] ?? -1];
  const place = origin && {
    entity: `${origin.type}:${origin.entity}`,
    key: `${origin.kind} ${origin.key}`.trim(),
  };
  return { severity: 'error', code, message: `${message} (${name}, line ${line})`, ...place };
}

export function refuseDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  if (errors > 0)
    throw new Refusal('invalid-source', `The dialog has ${errors} mistake(s), so it was not deployed.`, {
      diagnostics,
    });
}
