import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

/** Something that Pacworks needs is not on this machine. The message says how to get it. */
export class MissingTool extends Error {}

/** Says what a slow step is doing. */
export type Progress = (message: string) => void;

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function onPath(command: string, alsoIn: readonly string[] = []): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...alsoIn];
  return folders.map((folder) => join(folder, command)).find(isExecutable);
}

export function cacheFolder(): string {
  return (
    process.env.PACWORKS_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'pacworks')
  );
}

const INSTALLERS: readonly (readonly [command: string, line: string])[] = [
  ['brew', 'brew install'],
  ['apt-get', 'sudo apt-get install'],
  ['dnf', 'sudo dnf install'],
  ['zypper', 'sudo zypper install'],
  ['apk', 'sudo apk add'],
];

export function installAdvice(name: string): string {
  const line = INSTALLERS.find(([command]) => onPath(command))?.[1];
  return line ? `Install it with: ${line} ${name}` : `Install the package ${name}, so that it is on PATH.`;
}
