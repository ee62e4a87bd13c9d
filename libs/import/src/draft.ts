import { parsePicture, type AnyUsage, type Sign } from '#cobol';
import { DATE_FORMATS, DEFINITION, type Content, type Line, type PermittedValue } from '#model';
import { detectFormat, type CobolFormat, type Entry } from '#reader';
import { lineNumber } from './codes';
import { canonicalPicture } from './compare';

export interface Storage {
  readonly format?: string;
  readonly usage?: AnyUsage;
  readonly sign?: Sign;
  readonly extended?: boolean;
}

/** A segment line whose element has no code yet. */
export interface DraftLine {
  /** Its COBOL name. */
  readonly name: string;
  /** The element code that a name of Pacbase's form gives. */
  readonly own?: string;
  /** Absent for a group. */
  readonly storage?: Storage;
  readonly counter?: DraftLine;
  /** The permitted values that a program checks it against. */
  values?: readonly PermittedValue[];
  readonly keys: Record<string, unknown>;
}

export interface DraftSegment {
  readonly code: string;
  readonly keys: Record<string, unknown>;
  readonly lines: DraftLine[];
}

export interface DraftStructure {
  /** Names and levels are those that Pacbase generates, so the lines need not keep them. */
  readonly native: boolean;
  /** The code that the names of its records give. */
  readonly own?: string;
  readonly segments: readonly DraftSegment[];
  readonly keys: Record<string, unknown>;
}

export function storageOf({ picture, usage, sign }: Entry): Storage | undefined {
  if (!picture) return undefined;
  // A lone G would be read as a date format.
  const format = DATE_FORMATS[picture.text] ? `${picture.text}(1)` : picture.text;
  return defined({
    format: format || undefined,
    usage: usage === 'display' ? undefined : usage,
    sign,
    extended: (format !== '' && typeof parsePicture(format) === 'string') || undefined,
  });
}

/** Equal for two items that hold their values in the same way. */
export function storageKey(storage: Storage | undefined): string {
  if (!storage) return 'group';
  const { format = '', usage = 'display', sign = '' } = storage;
  return `${canonicalPicture(DATE_FORMATS[format] ?? format)} ${usage} ${sign}`;
}

/** Without the keys that are absent or hold an empty list. */
export function defined<T extends object>(values: T): T {
  const given: Partial<T> = {};
  for (const key in values) {
    const value = values[key];
    if (value !== undefined && !(Array.isArray(value) && value.length === 0)) given[key] = value;
  }
  return given as T;
}

export function line(type: string, entity: string, content: Content, kind = DEFINITION, key = ''): Line {
  return { type, entity, kind, key, content: defined(content) };
}

const MAX_LINES = 999_000;

/** A file as `cobol` lines, which carry a directive if its format was given and cannot be told from the text. */
export function sourceLines(type: string, entity: string, text: string, format?: CobolFormat): Line[] {
  const all = text
    .trimEnd()
    .split('\n')
    .map((each) => each.trimEnd());
  if (format !== undefined && format !== detectFormat(all))
    all.unshift(`       >>SOURCE FORMAT ${format.toUpperCase()}`);
  const together = Math.ceil(all.length / MAX_LINES);
  const count = Math.ceil(all.length / together);
  return Array.from({ length: count }, (_, index) => ({
    type,
    entity,
    kind: 'cobol',
    key: lineNumber(index, count),
    content: { text: all.slice(index * together, (index + 1) * together).join('\n') },
  }));
}
