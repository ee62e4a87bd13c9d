import type { SourceMap } from '#generator';
import type { Encoding } from '#model';
import { detectFormat } from '#reader';
import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { MAP_SUFFIX, readBytes, readTextFile } from './files';
import { note } from './outcome';

/** A user's COBOL file, made ready for the compiler. */
export interface ProgramSource {
  readonly path: string;
  readonly bytes: Buffer;
  /** How many lines were put before the file's own. */
  readonly added: number;
  readonly map?: SourceMap;
}

export function readProgramSource(path: string, encoding: Encoding | undefined): ProgramSource {
  const text = readTextFile(path, encoding);
  const original = readBytes(path);
  // The compiler counts columns in bytes, so a file that had one byte a character keeps that.
  const narrow = !isUtf8(original) && !original.includes(0) && !/[^\0-\xff]/.test(text);
  const written = Buffer.from(text, narrow ? 'latin1' : 'utf8')
    .toString('latin1')
    .split('\n');
  const map = mapOf(path, written.length - 1);
  // Control cards are for the job, and not for the compiler.
  const own = written.map((line, index) =>
    map?.origins[map.lines[index] ?? -1]?.kind === 'card' ? '' : line,
  );
  const lines = isShifted(own, map) ? own.map(inReferenceFormat) : own;
  const format = detectFormat(lines);
  const directives = format === 'fixed' ? [] : [`       >>SOURCE FORMAT IS ${format.toUpperCase()}`];
  return {
    path,
    bytes: Buffer.from([...directives, ...lines].join('\n'), 'latin1'),
    added: directives.length,
    map,
  };
}

/** The source map beside a program, unless the program has since gained or lost lines. */
function mapOf(path: string, lines: number): SourceMap | undefined {
  if (!existsSync(path + MAP_SUFFIX)) return undefined;
  try {
    const map = JSON.parse(readFileSync(path + MAP_SUFFIX, 'utf8')) as SourceMap;
    return map.lines.length === lines ? map : undefined;
  } catch {
    note(`warning: ${path}${MAP_SUFFIX} is not a source map, so errors are given at their COBOL lines.`);
    return undefined;
  }
}

/** Generated with its text in column 1, which is not the same as being in free format. */
function isShifted(lines: readonly string[], map: SourceMap | undefined): boolean {
  const generated =
    map?.origins.some(({ automatic }) => automatic !== undefined) ??
    lines.some((line) => /^01 {2}(?:DEBUT-WSS|WSS-BEGIN|FLOW-STATE)\b/.test(line));
  return generated && lines.some((line) => line.startsWith('IDENTIFICATION DIVISION.'));
}

function inReferenceFormat(line: string): string {
  const indicator = /^[*-]/.exec(line)?.[0] ?? '';
  return `      ${indicator || ' '}${line.slice(indicator.length, indicator.length + 65).trimEnd()}`;
}
