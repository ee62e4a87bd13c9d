import { LEVEL, type BatchResult } from '#contracts';
import { cardsOf, Fault, readMessageDeletion } from '#decks';
import { ALL_LIBRARIES, groupBy } from '#repository-rules';
import { written } from '../audit';
import { entityOf } from '../lines/reader';
import {
  GENERATED_MESSAGES,
  mergeMessages,
  readMessages,
  RECORD_LENGTH,
  removeMessages,
} from '../procedures/messages';
import { type Group, type Run, libraryOf } from './run';

/** EMLD makes the message file afresh, and EMUP merges into it. Both take GPRT's last output unless given another. */
export async function maintainMessages(run: Run): Promise<BatchResult> {
  const { store, reader } = run.tools;
  const groups = await run.groups();
  const afresh = run.procedure === 'EMLD';
  const libraries = new Map<string, Group>();
  for (const group of groups) {
    const library = libraryOf(group) ?? ALL_LIBRARIES;
    const draft = await run.attempt(group.card, () =>
      reader.open(group.caller, { library }, run.procedure, LEVEL.update),
    );
    if (!draft) run.rejectAll(group.cards, group.card);
    else
      for (const each of library === ALL_LIBRARIES ? draft.network.parents.keys() : [library])
        libraries.set(each, group);
  }
  const given = run.request.input && cardsOf(run.request.input.text);
  const wrong = given?.find(
    ({ text }) =>
      text.length > RECORD_LENGTH ||
      text.length < 17 ||
      /\p{C}/u.test(text) ||
      !libraries.has(text.slice(0, 3).trim()),
  );
  if (wrong)
    run.reject(
      undefined,
      `Line ${wrong.line} of the messages is not a record of 17 to ${RECORD_LENGTH} characters for a library that a * line opens.`,
    );
  const codes = [...libraries.keys()];
  if (!afresh && libraries.size > 0 && (await store.rows('SELECT FROM messages LIMIT 1')).length === 0)
    run.reject(undefined, 'There is no message file. EMLD makes it.');
  if (run.failed) return run.result();
  const records = given?.map(({ text }) => text) ?? (await GENERATED_MESSAGES.list(store, codes)).flat();
  return store.write(run.call, async (tx) => {
    if (afresh) await tx.rows('DELETE FROM messages WHERE rtrim(left(key, 3)) = ANY($1)', [codes]);
    await mergeMessages(tx, records);
    for (const group of groups) {
      const library = libraryOf(group);
      for (const card of group.cards) {
        await run.attempt(card, async () => {
          if (afresh || library === undefined)
            throw new Fault(
              afresh ? 'EMLD has no request line.' : 'A deletion needs a library on its * line.',
            );
          const id = entityOf(readMessageDeletion(card));
          const count = await removeMessages(tx, library, id);
          if (count === 0) run.reject(card, `${id} has no message.`, 'warning');
          else run.print(`${count} MESSAGE(S) OF ${id} REMOVED`);
        });
      }
      await tx.audit(
        written(group.caller, run.procedure, library ?? ALL_LIBRARIES, 'Updated the error messages', {
          records: records.length,
        }),
      );
    }
    const all = await readMessages(tx, codes);
    run.table(
      'MESSAGES',
      [...groupBy(all, (record) => record.slice(0, 10))].map(([entity, own]) => [
        entity.slice(0, 3),
        entity.slice(4),
        own.length,
      ]),
    );
    run.file('MESSAGES', all);
    return run.result();
  });
}
