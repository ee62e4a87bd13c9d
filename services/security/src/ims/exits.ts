import { EXITS, type ExitName, type ExitResult } from '#ims';
import { StartError } from '#platform';
import { Injectable } from '@nestjs/common';
import { spawn } from 'node:child_process';
import { accessSync, constants, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SecuritySettings } from '../settings';

const DEFAULT_MS = 2000;
const MAX_RUNNING = 32;

/** The site's exits: programs in a folder that whoever runs the service chose. Each call is a process of its own. */
@Injectable()
export class Exits {
  /** Fixed at the start, so that an exit which later disappears refuses, and is not skipped. */
  readonly installed: readonly ExitName[];
  private readonly folder: string;
  private running = 0;

  constructor(private readonly settings: SecuritySettings) {
    const given = settings.PACWORKS_IMS_EXITS;
    this.folder = resolve(given ?? '');
    this.installed = given === undefined ? [] : exitsIn(this.folder);
  }

  async run(name: ExitName, input: object): Promise<ExitResult> {
    if (this.running >= MAX_RUNNING)
      return { failure: `was not run, as ${MAX_RUNNING} calls are still open` };
    this.running += 1;
    try {
      return await this.call(name, input);
    } finally {
      this.running -= 1;
    }
  }

  private call(name: ExitName, input: object): Promise<ExitResult> {
    const limit = this.settings.PACWORKS_IMS_EXIT_MS ?? DEFAULT_MS;
    return new Promise((done) => {
      // It gets none of the service's variables, which hold credentials, and a process group that can be ended whole.
      const child = spawn(join(this.folder, name), [], {
        cwd: this.folder,
        env: { PATH: process.env.PATH },
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
      });
      const timer = setTimeout(() => {
        done({ failure: `gave no answer in ${limit} ms` });
        try {
          if (child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
        } catch {
          // It ended just now.
        }
      }, limit);
      const finish = (result: ExitResult): void => {
        clearTimeout(timer);
        done(result);
      };
      child.on('error', () => finish({ failure: 'could not be started' }));
      child.on('exit', (code, signal) =>
        finish(code === null ? { failure: `was ended by ${signal ?? 'a signal'}` } : { code }),
      );
      // An exit need not read its input.
      child.stdin.on('error', () => undefined).end(`${JSON.stringify({ exit: name, ...input })}\n`);
    });
  }
}

/** A file that only looks like an exit stops the start, since it would otherwise guard nothing. */
function exitsIn(folder: string): ExitName[] {
  try {
    const files = readdirSync(folder);
    const installed = EXITS.filter((name) => files.includes(name));
    const misnamed = files.find(
      (file) => /^(DFS|DSP)/i.test(file) && !installed.some((name) => file.startsWith(name)),
    );
    if (misnamed !== undefined) throw new Error(`${misnamed} is none of ${EXITS.join(', ')}`);
    for (const name of installed) accessSync(join(folder, name), constants.X_OK);
    return installed;
  } catch (error) {
    throw new StartError(`PACWORKS_IMS_EXITS cannot be used: ${(error as Error).message}.`);
  }
}
