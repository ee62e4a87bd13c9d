import { isProgram, memberName, type Lookup } from '#import';
import { decodeText, Diagnostics, type Encoding, type SourceFile } from '#model';
import { sortOf, tokenize } from '#reader';
import { readdirSync, statSync } from 'node:fs';
import { dirname, extname, join, normalize } from 'node:path';
import { readBytes } from './files';
import { Failure } from './outcome';

const COBOL_EXTENSION =
  /^\.(?:cbl|cob|cobol|cpy|copy|copybook|cpb|cbk|dcl|pco|sqb|scb|cblle|sqlcblle|cblcpy)$/i;
/** A library that was downloaded from a mainframe has no extensions, or one that says nothing. */
const VAGUE_EXTENSION = /^(?:|\.(?:txt|src|inc|mbr|book|cb2|ws|fd|sl))$/i;
const MAX_SOURCE_BYTES = 256 * 1024 * 1024;
const SAMPLE_CHARACTERS = 100_000;

export interface CobolFiles {
  readonly files: readonly SourceFile[];
  /** Those that could not be read as text, which is reported. */
  readonly unreadable: readonly string[];
  /** Those in the folders that are not COBOL. */
  readonly passedOver: readonly string[];
}

function isFolder(path: string): boolean {
  return path !== '-' && (statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false);
}

/** Hidden folders such as .git are left out, and links to folders are not followed. */
function filesUnder(folder: string, deep: boolean): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith('.'))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return deep ? filesUnder(path, deep) : [];
      return entry.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
    })
    .sort();
}

function readOne(
  name: string,
  diagnostics: Diagnostics,
  encoding: Encoding | undefined,
): SourceFile | undefined {
  const refuse = (message: string): undefined => {
    diagnostics.at({ file: name, line: 1, column: 1 }, 'unreadable', message);
    return undefined;
  };
  if (name !== '-' && (statSync(name, { throwIfNoEntry: false })?.size ?? 0) > MAX_SOURCE_BYTES)
    return refuse('A source file has at most 256 MiB.');
  try {
    const text = decodeText(name, readBytes(name), diagnostics, encoding);
    return text === undefined ? undefined : { name, text };
  } catch (error) {
    if (error instanceof Error && 'syscall' in error) return refuse(error.message);
    throw error;
  }
}

/** The files named, and the COBOL under the folders named. One that cannot be read does not stop the rest. */
export function readCobolFiles(
  paths: readonly string[],
  encoding: Encoding | undefined,
  diagnostics: Diagnostics,
): CobolFiles {
  const named = new Set(paths.filter((path) => !isFolder(path)).map(normalize));
  const all = new Set([...named, ...paths.filter(isFolder).flatMap((folder) => filesUnder(folder, true))]);
  const found = { files: [] as SourceFile[], unreadable: [] as string[], passedOver: [] as string[] };
  for (const name of all) {
    if (named.has(name) || COBOL_EXTENSION.test(extname(name)) || holdsCobol(name, encoding)) {
      const file = readOne(name, diagnostics, encoding);
      if (file) found.files.push(file);
      else found.unreadable.push(name);
    } else found.passedOver.push(name);
  }
  if (found.files.length + found.unreadable.length === 0)
    throw new Failure('not-found', `There is no COBOL in ${paths.join(', ')}.`);
  return found;
}

/** Any code page will do to tell; the one that is needed is asked for when the file is read. */
function holdsCobol(name: string, encoding: Encoding | undefined): boolean {
  if (!VAGUE_EXTENSION.test(extname(name)) && !name.endsWith(')')) return false;
  const ignored = new Diagnostics();
  const file = readOne(name, ignored, encoding ?? 'windows-1252') ?? readOne(name, ignored, 'ibm-037');
  if (!file || file.text.startsWith('//')) return false;
  const sort = sortOf(tokenize({ name, text: file.text.slice(0, SAMPLE_CHARACTERS) }, ignored).tokens);
  return sort === 'program' || (sort === 'data' && /\bPIC/i.test(file.text));
}

/** Looks for a member in the folders given, then beside the file that copies it, whatever its case. */
export function lookupIn(
  folders: readonly string[],
  encoding: Encoding | undefined,
  diagnostics: Diagnostics,
): Lookup {
  for (const folder of folders)
    if (!isFolder(folder)) throw new Failure('not-found', `There is no folder ${folder}.`);
  const listings = new Map<string, Map<string, string[]>>();
  const files = new Map<string, SourceFile | undefined>();
  const listingOf = (folder: string): Map<string, string[]> => {
    const listing = listings.get(folder) ?? new Map<string, string[]>();
    if (listings.has(folder)) return listing;
    for (const path of filesUnder(folder, false)) {
      const member = memberName(path).toUpperCase();
      if (COBOL_EXTENSION.test(extname(path)) || VAGUE_EXTENSION.test(extname(path)) || path.endsWith(')'))
        listing.set(member, [...(listing.get(member) ?? []), path]);
    }
    listings.set(folder, listing);
    return listing;
  };
  return (member, from) => {
    for (const path of [...folders, dirname(from)].flatMap((folder) => listingOf(folder).get(member) ?? [])) {
      if (!files.has(path)) files.set(path, readOne(path, diagnostics, encoding));
      const file = files.get(path);
      if (file && !isProgram(file)) return file;
    }
    return undefined;
  };
}
