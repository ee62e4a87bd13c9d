import { fieldsOf, OF_INPUT, type Field } from './field';
import { CKXLOG_FIELDS, SMF_FIELDS } from './log';
import { RACF_FIELDS } from './racf';

export * from './field';

export const FIELDS = { CKXLOG: CKXLOG_FIELDS, SMF: SMF_FIELDS, RACF: RACF_FIELDS } as const;

const OF_LINES = fieldsOf(OF_INPUT);

/** A type made by DEFTYPE is plain lines. */
export function fieldsOfType(type: string): ReadonlyMap<string, Field> {
  return Object.hasOwn(FIELDS, type) ? FIELDS[type as keyof typeof FIELDS] : OF_LINES;
}
