import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** A process id is used again in time; with the moment at which it started, it names one process. */
export interface ProcessRecord {
  readonly pid: number;
  readonly started: string;
}

/** Nothing if there is no such process, or if it has ended and only waits for its parent. */
function startOf(pid: number): string | undefined {
  if (!existsSync('/proc/self/stat')) {
    const [state = 'Z', ...started] = spawnSync('ps', ['-o', 'stat=,lstart=', '-p', String(pid)], {
      encoding: 'utf8',
    })
      .stdout.split(/\s+/)
      .filter(Boolean);
    return state.startsWith('Z') ? undefined : started.join(' ');
  }
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z'
      ? undefined
      : `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${fields[19] ?? ''}`;
  } catch {
    return undefined;
  }
}

export function recordProcess(file: string, pid: number, flag: 'w' | 'wx' = 'w'): void {
  writeFileSync(file, JSON.stringify({ pid, started: startOf(pid) ?? '' } satisfies ProcessRecord), { flag });
}

/** The recorded process, if it still runs. */
export function recordedProcess(file: string): number | undefined {
  try {
    const { pid, started } = JSON.parse(readFileSync(file, 'utf8')) as ProcessRecord;
    return startOf(pid) === started ? pid : undefined;
  } catch {
    return undefined;
  }
}

export function signal(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has already ended.
  }
}

/** Ends a server that an earlier run on this data folder left behind. */
export async function endLeftover(file: string): Promise<void> {
  for (const name of ['SIGINT', 'SIGKILL'] as const) {
    const pid = recordedProcess(file);
    if (pid === undefined) return;
    signal(pid, name);
    for (let waited = 0; waited < 10_000 && recordedProcess(file) !== undefined; waited += 50)
      await sleep(50);
  }
}
