import { arrivalOf, readLine, SMF_TYPE } from '#log-records';
import { FIELDS, type Row } from './fields';
import type { Say } from './messages';
import type { Allocation } from './statements';

const MAX_ERRORS = 5;
const RECORD_TYPES: Readonly<Record<string, unknown>> = { CKXLOG: 'command', SMF: SMF_TYPE };
const ETOD = /^[0-9A-F]{32}$/;

/** The records of an unload file that are of an input's type and in its range. A type made by DEFTYPE takes any line. */
export async function* readUnload(
  lines: AsyncIterable<readonly Buffer[]>,
  { type, name = '', range = {}, complex, version }: Allocation,
  say: Say,
): AsyncGenerator<Row[]> {
  const { from = -Infinity, until = Infinity } = range;
  const source = `TYPE=${type} file ${name}`;
  const plain = !Object.hasOwn(FIELDS, type);
  const state = { recno: 0, read: 0, errors: 0, last: '', ended: false, disordered: false };
  const giveUp = (id: string, why: string): void => {
    say(id, 16, `${why} in ${source}; the rest of the file is skipped`);
    state.ended = true;
  };
  const rowsOf = (bytes: Buffer): Row[] => {
    const recno = (state.recno += 1);
    const text = bytes.toString().replace(/^\ufeff|\r$/g, '');
    const place = { text, ddname: name, recno, complex, version };
    if (plain) return [{ ...place, record: {} }];
    if (state.ended || text.trim() === '') return [];
    const record = readLine(text);
    if (record && 'expired' in record) return [];
    if (!record || !ETOD.test(record.etod) || Number.isNaN(Date.parse(record.time))) {
      if (!text.startsWith('{')) giveUp('CKR2065', `Record ${recno} is not a line of JSON in UTF-8`);
      else say('CKR2064', 16, `Record ${recno} of ${source} is short or damaged, and is skipped`);
      if ((state.errors += 1) > MAX_ERRORS) giveUp('CKR2061', `More than ${MAX_ERRORS} errors`);
      return [];
    }
    if (record.type !== RECORD_TYPES[type]) {
      if (record.type !== 'expiry') giveUp('CKR2065', `Record ${recno} is of another type`);
      return [];
    }
    if (record.etod < state.last && !state.disordered) {
      say('CKR2076', 4, `Records ${recno - 1} and ${recno} of ${source} are out of ETOD order`);
      state.disordered = true;
    }
    state.last = record.etod;
    state.read += 1;
    const arrival = arrivalOf(record.etod);
    return arrival >= from && arrival < until ? [{ ...place, record }] : [];
  };

  say('CKR2058', 0, `Start of input from ${source}`);
  for await (const batch of lines) {
    yield batch.flatMap(rowsOf);
    if (state.ended) break;
  }
  const errors = state.errors > 0 ? ` with ${state.errors} errors` : '';
  say('CKR2059', 0, `Read ${plain ? state.recno : state.read} records${errors} from ${source}`);
}
