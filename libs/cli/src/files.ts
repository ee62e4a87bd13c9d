import { memberOf } from '#cobol';
import type { Artefact } from '#generator';
import { decodeText, Diagnostics, hasErrors, type Encoding, type SourceFile } from '#model';
import {
  closeSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { Failure } from './outcome';

export const MAP_SUFFIX = '.map';

/** Reads the files named, the source files under a folder, and standard input for `-`. */
export function readSourceFiles(paths: readonly string[], encoding: Encoding | undefined): SourceFile[] {
  return readTextFiles([...new Set(paths.flatMap(expand))], encoding);
}

/** Reads a deck, a query or any other text that a user gives; `-` is standard input. */
export function readTextFile(path: string, encoding: Encoding | undefined): string {
  return readTextFiles([path], encoding)[0]?.text ?? '';
}

function checkIsFile(path: string): void {
  const found = path === '-' || statSync(path, { throwIfNoEntry: false });
  if (!found) throw new Failure('not-found', `There is no file ${path}.`);
  if (found !== true && found.isDirectory())
    throw new Failure('not-found', `${path} is a folder, not a file.`);
}

export function readBytes(path: string): Buffer {
  checkIsFile(path);
  return readFileSync(path === '-' ? 0 : path);
}

const CHUNK_BYTES = 1024 * 1024;

/** A file of any size, in pieces that are all full but the last. */
export function* readChunks(path: string): Generator<Buffer> {
  checkIsFile(path);
  const descriptor = path === '-' ? 0 : openSync(path, 'r');
  try {
    for (let filled = CHUNK_BYTES; filled === CHUNK_BYTES;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      filled = 0;
      for (let read = 1; read > 0 && filled < CHUNK_BYTES; filled += read)
        read = readSync(descriptor, chunk, filled, CHUNK_BYTES - filled, null);
      if (filled > 0) yield chunk.subarray(0, filled);
    }
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Replaces a file in one step, so that a failure leaves the old one. A device or a pipe is just written to. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory()) throw new Failure('failed', `${path} is a folder. Name the file to write.`);
  if (found && !found.isFile()) {
    writeFileSync(path, content);
    return;
  }
  const target = found ? realpathSync(path) : path;
  mkdirSync(dirname(target), { recursive: true });
  const staged = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(staged, content, { mode: found?.mode });
    renameSync(staged, target);
  } finally {
    rmSync(staged, { force: true });
  }
}

export function readTextFiles(paths: readonly string[], encoding: Encoding | undefined): SourceFile[] {
  const diagnostics = new Diagnostics();
  const files = paths.map((name) => ({
    name,
    text: decodeText(name, readBytes(name), diagnostics, encoding) ?? '',
  }));
  if (hasErrors(diagnostics.list()))
    throw new Failure('invalid-source', 'Some files could not be read as text.', {
      diagnostics: diagnostics.list(),
    });
  return files;
}

function expand(path: string): string[] {
  if (path === '-') return [path];
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) throw new Failure('not-found', `There is no file ${path}.`);
  if (!found.isDirectory()) return [path];
  const inside = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.(ya?ml|json)$/i.test(name),
  );
  if (inside.length === 0) throw new Failure('not-found', `${path} holds no .yaml or .json file.`);
  return inside.sort().map((name) => join(path, name));
}

/** Gathers generated files beside their destination, and puts them in place only when all are there. */
export class Output {
  readonly paths: string[] = [];
  private readonly staged: string[] = [];
  private readonly created: string | undefined;
  private readonly staging: string;

  constructor(private readonly folder: string) {
    this.created = mkdirSync(folder, { recursive: true });
    this.staging = mkdtempSync(join(folder, '.pacworks-'));
  }

  add({
    type,
    path,
    text,
    map,
  }: Pick<Artefact, 'path' | 'text'> & { readonly type: string; readonly map: object }): void {
    this.paths.push(join(this.folder, path));
    this.stage(path, text);
    const member = type === 'D' ? memberOf(text) : undefined;
    // Two characters are a structure's code, which already names a file.
    if (member?.copied && !/^[A-Z][A-Z0-9]$/.test(member.name)) this.stage(`copy/${member.name}.cpy`, text);
    if (type === 'P') this.stage(path + MAP_SUFFIX, `${JSON.stringify(map)}\n`);
  }

  /** Runs the work that adds files. If it fails, the folder is left as it was. */
  async fill(work: () => Promise<void> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      rmSync(this.created ?? this.staging, { recursive: true, force: true });
      throw error;
    }
    for (const folder of new Set(this.staged.map(dirname)))
      mkdirSync(join(this.folder, folder), { recursive: true });
    this.staged.forEach((path, index) =>
      renameSync(join(this.staging, String(index)), join(this.folder, path)),
    );
    rmSync(this.staging, { recursive: true });
  }

  summary(): string {
    const programs = this.paths.filter((path) => path.endsWith('.cbl')).length;
    const copybooks = this.paths.filter((path) => path.endsWith('.cpy')).length;
    const others = this.paths.length - programs - copybooks;
    return `Wrote ${programs} program(s)${others > 0 ? `, ${others} other file(s)` : ''} and ${copybooks} copybook(s) to ${this.folder}.`;
  }

  private stage(path: string, text: string): void {
    if (path.split('/').includes('..'))
      throw new Failure('failed', `${path} would be outside ${this.folder}.`);
    writeFileSync(join(this.staging, String(this.staged.push(path) - 1)), text);
  }
}
