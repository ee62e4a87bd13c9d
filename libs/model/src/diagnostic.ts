import { closest, distance } from 'fastest-levenshtein';
import type { Line, Place } from './line';

export type Severity = 'error' | 'warning';

/** A mistake in a user's definitions: what is wrong, where, and what to do. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** Such as `P:STUPD`. */
  readonly entity?: string;
  /** The kind and key of the entity's line, such as `statement 50BA.100`. */
  readonly key?: string;
}

/** Anything made from a repository line. */
export interface Located {
  readonly origin: Line;
}

/** Collects diagnostics, each once, so that all of a user's mistakes are reported together. */
export class Diagnostics {
  private readonly found = new Map<string, Diagnostic>();
  /** Counts repeats too, so that a caller can tell whether a step raised any error. */
  errorsRaised = 0;

  add(diagnostic: Diagnostic): void {
    if (diagnostic.severity === 'error') this.errorsRaised += 1;
    this.found.set(formatDiagnostic(diagnostic), diagnostic);
  }

  at(place: Place, code: string, message: string): void {
    this.add({ severity: 'error', code, message, ...place });
  }

  /** `field` narrows the place from the line to one of its keys. A caller that has no result may return this one. */
  error(where: Located, code: string, message: string, field?: string): undefined {
    this.add(about(where.origin, 'error', code, message, field));
  }

  warn(where: Located, code: string, message: string, field?: string): undefined {
    this.add(about(where.origin, 'warning', code, message, field));
  }

  /** In the order of the files and of their lines. */
  list(): Diagnostic[] {
    return [...this.found.values()].sort(
      (a, b) =>
        (a.file ?? '').localeCompare(b.file ?? '') ||
        (a.line ?? 0) - (b.line ?? 0) ||
        (a.column ?? 0) - (b.column ?? 0),
    );
  }
}

function about(line: Line, severity: Severity, code: string, message: string, field?: string): Diagnostic {
  const place = (field === undefined ? undefined : line.places?.[field]) ?? line.place;
  return {
    severity,
    code,
    message,
    ...place,
    entity: `${line.type}:${line.entity}`,
    key: `${line.kind} ${line.key}`.trim(),
  };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === 'error');
}

/** In the form that editors and CI logs recognise: `file:line:column: error: message`. */
export function formatDiagnostic({
  file,
  line,
  column,
  entity,
  key,
  severity,
  message,
  code,
}: Diagnostic): string {
  const place =
    file === undefined ? [entity, key].filter(Boolean).join(' ') : `${file}:${line ?? 1}:${column ?? 1}`;
  return `${place === '' ? '' : `${place}: `}${severity}: ${message} [${code}]`;
}

/** A sentence offering the nearest known word, or nothing if none is near. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const candidates = new Map([...known].map((candidate) => [candidate.toLowerCase(), candidate]));
  if (candidates.size === 0 || word.length > 40) return '';
  const nearest = closest(word.toLowerCase(), [...candidates.keys()]);
  const near =
    distance(word.toLowerCase(), nearest) <= Math.max(word.length > 3 ? 2 : 1, Math.floor(word.length / 3));
  return near ? ` Did you mean ${candidates.get(nearest) ?? nearest}?` : '';
}

/** A user's text, shortened and escaped for a message. */
export function shown(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
