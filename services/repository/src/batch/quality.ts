import { LEVEL, type BatchResult } from '#contracts';
import { Fault, isContinued, readOccurrences, readPrint, word } from '#decks';
import { entityId } from '#model';
import { groupBy, lineName, RULES_CALL_CODE, SEVERITIES, TYPES, type Rule } from '#repository-rules';
import { Finder } from '../entities/search';
import { checkEntities, ruleTable, siteRules } from '../procedures/quality';
import { Saved } from '../saved';
import { gather, type Run } from './run';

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
