import { LEVEL, type BatchResult, type Dimension } from '#contracts';
import { cardsOf, Fault, isContinued, readMessageDeletion, readOccurrences, readPrint, word } from '#decks';
import { entityId } from '#model';
import {
  ALL_LIBRARIES,
  groupBy,
  lineName,
  RULES_CALL_CODE,
  SEVERITIES,
  TYPES,
  type Rule,
} from '#repository-rules';
import { written } from '../audit';
import { Finder } from '../entities/search';
import { countEntries, readEntries, Selection } from '../journal/journal';
import { entityOf } from '../lines/reader';
import {
  GENERATED_MESSAGES,
  mergeMessages,
  readMessages,
  RECORD_LENGTH,
  removeMessages,
} from '../procedures/messages';
import { checkEntities, ruleTable, siteRules } from '../procedures/quality';
import { Saved } from '../saved';
import { gather, type Group, type Run } from './run';

/** The variables of ACTI's statements that are known, as dimensions. */
const VARIABLES: Readonly<Record<string, Dimension>> = {
  MOIS: 'month',
  JOUR: 'day',
  UTI: 'user',
  ENTG: 'type',
};
const GRAPH_WIDTH = 50;

function libraryOf({ star }: Group): string | undefined {
  return star.library === ALL_LIBRARIES ? undefined : star.library;
}

/** ACTI. Each `EDI:` opens a report, and the variables of the statements after it group the entries. */
export async function activity(run: Run): Promise<BatchResult> {
  const { store, reader } = run.tools;
  for (const group of await run.groups()) {
    const library = libraryOf(group);
    await reader.requireJournal(group.caller, library, 'ACTI', LEVEL.updateTestSessions);
    run.banner(group);
    const reports = gather(group.cards, ({ text }) => !/^\s*EDI:/i.test(text));
    for (const cards of reports.length > 0 ? reports : [[]]) {
      const by: Dimension[] = [];
      let form: string | undefined = 'STA';
      for (const card of cards) {
        await run.attempt(card, () => {
          const [, name, rest = ''] =
            /^\s*(EDI|PAG|LIG|COL|ABS|ORD):(.*)$/.exec(card.text.toUpperCase()) ?? [];
          if (name === 'EDI') form = ['STA', 'LIS', 'GRA'].find((each) => each === rest.trim());
          if (name === undefined || form === undefined)
            throw new Fault('A statement is EDI: with STA, LIS or GRA, or PAG:, LIG:, COL:, ABS: or ORD:.');
          const terms = name === 'EDI' ? [] : rest.split(',').map((term) => term.trim());
          by.push(
            ...terms.flatMap((term) =>
              Object.hasOwn(VARIABLES, term.slice(1)) ? (VARIABLES[term.slice(1)] ?? []) : [],
            ),
          );
          if (terms.some((term) => term !== '&MVEN' && !Object.hasOwn(VARIABLES, term.slice(1))))
            run.reject(
              card,
              'Only &MOIS, &JOUR, &UTI, &ENTG and &MVEN, alone, are understood. The rest is left out.',
              'warning',
            );
        });
      }
      const selection = Selection.of({ library });
      if (form === 'LIS') {
        const { entries } = await readEntries(store, selection);
        run.table(
          'ENTRIES',
          entries.map((each) => [
            each.time,
            each.session,
            each.library,
            each.user,
            each.action,
            lineName(each),
          ]),
        );
      } else if ((form as string | undefined) !== undefined) {
        const { columns, rows } = await countEntries(store, selection, by);
        const most = rows.reduce((found, row) => Math.max(found, Number(row.entries)), 1);
        const bar = (count: unknown): string =>
          form === 'GRA' ? '*'.repeat(Math.ceil((Number(count) * GRAPH_WIDTH) / most)) : '';
        run.table('ACTIVITY', [
          columns,
          ...rows.map((row) => [...columns.map((column) => row[column]), bar(row.entries)]),
        ]);
      }
    }
  }
  return run.result();
}

const COMPILED_RULES = new Saved<readonly Rule[]>('quality-rules');

/** PQCE. The rules are kept for the library and those below, and only if all are right. */
export async function compileRules(run: Run): Promise<BatchResult> {
  for (const group of await run.groups()) {
    const draft = await run.open(group, LEVEL.update);
    if (!draft) continue;
    if (group.cards.length === 0) run.reject(group.card, `PQCE needs the line W1EX$C${RULES_CALL_CODE}.`);
    for (const card of group.cards) {
      await run.attempt(card, async () => {
        const { own, call } = readOccurrences(card);
        if (call !== RULES_CALL_CODE) throw new Fault(`Quality rules have the call code ${RULES_CALL_CODE}.`);
        const { rules, problems } = await siteRules(draft, own ? 'U' : 'C');
        if (problems.length > 0) throw new Fault(problems.join(' '));
        await COMPILED_RULES.put(run.tools.store, draft.library, '', rules);
        const { columns, rows } = ruleTable(rules);
        run.table('RULES', [columns, ...rows.map((row) => columns.map((column) => row[column]))]);
      });
    }
  }
  return run.result();
}

/** PQCA. The entities to check are given as GPRT's requests; a severe finding gives return code 4, and any other 2. */
export async function checkRules(run: Run): Promise<BatchResult> {
  for (const group of await run.groups()) {
    const draft = await run.open(group, LEVEL.read);
    if (!draft) continue;
    run.banner(group);
    const ids = new Set<string>();
    for (const cards of gather(group.cards, (_, earlier) => earlier.slice(-1).some(isContinued))) {
      await run.attempt(cards[0], async () => {
        const { command, code } = readPrint(cards);
        const type = command.charAt(2);
        if (word(cards[0], 2) !== 'Z' || !Object.hasOwn(TYPES, type))
          throw new Fault('A request is a Z line, such as DCE or GCP.');
        const pattern = code !== undefined && 'SR$'.includes(type) && code.length === 2 ? `${code}*` : code;
        const found = await (await Finder.of(draft, { type, code: pattern })).all();
        if (found.length === 0) throw new Fault('No entity fits this request.');
        for (const { definition } of found) ids.add(entityId(definition));
      });
    }
    const rules = (await COMPILED_RULES.list(run.tools.store, draft.snapshot.chain)).at(-1) ?? [];
    const rank = (id: string): number => 'OP'.indexOf(id.charAt(0)) >>> 0;
    const { findings, checked } = await checkEntities(
      draft,
      [...ids].sort((a, b) => rank(a) - rank(b)),
      rules,
    );
    const rows = findings.map((each) => [lineName(each), each.severity, each.rule, each.message]);
    run.table(`${checked} ENTITIES CHECKED`, rows);
    const counts = (own: typeof findings): number[] =>
      SEVERITIES.map((severity) => own.filter((each) => each.severity === severity).length);
    run.table('BY TYPE', [
      ['type', ...SEVERITIES],
      ...[...groupBy(findings, ({ type }) => type)].map(([type, own]) => [type, ...counts(own)]),
    ]);
    const severe = counts(findings)[2] ?? 0;
    if (findings.length > 0)
      run.reject(
        group.card,
        `${findings.length} finding(s), of which ${severe} severe.`,
        severe > 0 ? 'error' : 'warning',
      );
  }
  return run.result();
}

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
