import { CarlaError, matches, readSelection, valuesOf, type Clause, type Field, type Row } from '#carla';
import { eventName, SMF_TYPE, type LogRecord } from '#log-records';
import type { Environment } from '../environment';
import { AlertError, type SiteAlert } from '../model';
import type { Hit } from './rule';

const COUNT = Symbol('count');
type Piece = string | Field | typeof COUNT;

export type SiteRule = (record: LogRecord, text: string, environment: Environment) => Hit | false;

function selection(part: string, text: string, { type }: SiteAlert): Clause {
  try {
    return readSelection(text, type).clause;
  } catch (error) {
    throw error instanceof CarlaError ? new AlertError(`In its ${part}: ${error.message}.`) : error;
  }
}

function fieldIn(clause: Clause | undefined): Field | undefined {
  if (clause?.op === 'and' || clause?.op === 'or') return fieldIn(clause.of[0]);
  return clause?.op === 'exists' ? clause.field : undefined;
}

/** Fields stand in braces, and a brace that is doubled stands for itself. */
function template(part: 'text' | 'key', alert: SiteAlert): Piece[] {
  return (alert[part]?.match(/\{\{|\}\}|\{[\w:]+\}|[^{}]+|[{}]/g) ?? []).map((piece) => {
    if (piece === '{' || piece === '}')
      throw new AlertError(`In its ${part}: a brace encloses no field. Double it to print it.`);
    if (piece === '{{' || piece === '}}') return piece.slice(1);
    if (!piece.startsWith('{')) return piece;
    const name = piece.slice(1, -1).toUpperCase();
    if (name !== 'COUNT') return fieldIn(selection(part, `EXISTS(${name})`, alert)) ?? '';
    if (part === 'key' || alert.limit === undefined)
      throw new AlertError(`In its ${part}: {COUNT} belongs in the text of an alert that has a limit.`);
    return COUNT;
  });
}

function shown(field: Field, row: Row, environment: Environment): string {
  const values = valuesOf(field, row, environment).map((value) => {
    if (typeof value !== 'number') return typeof value === 'string' ? value : value ? 'YES' : 'NO';
    if (field.kind === 'event') return eventName(value);
    if (field.kind === 'date') return new Date(value).toISOString().slice(0, 10);
    if (field.kind === 'time') return new Date(value).toISOString().slice(11, 19);
    return field.kind === 'datetime' ? new Date(value).toISOString() : String(value);
  });
  return values.join(' ');
}

/** Throws an AlertError that says what is wrong with the definition. */
export function siteRule(alert: SiteAlert): SiteRule {
  if (!/^4\d{3}$/.test(alert.id)) throw new AlertError('A site alert has an id from 4000 to 4999.');
  if (alert.key !== undefined && alert.limit === undefined)
    throw new AlertError('A key says what is counted apart, and so needs a limit.');
  const clause = selection('selection', alert.where, alert);
  const [text, key] = [template('text', alert), template('key', alert)];
  const type = alert.type === 'SMF' ? SMF_TYPE : 'command';
  return (record, stored, environment) => {
    if (record.type !== type) return false;
    const row = { record, text: stored, recno: record.number };
    if (!matches(clause, row, environment)) return false;
    const filled = (pieces: readonly Piece[]): string[] =>
      pieces.reduce(
        (parts: string[], piece) =>
          piece === COUNT
            ? [...parts, '']
            : parts.with(
                -1,
                (parts.at(-1) ?? '') + (typeof piece === 'string' ? piece : shown(piece, row, environment)),
              ),
        [''],
      );
    return { text: filled(text), key: filled(key).join('') };
  };
}
