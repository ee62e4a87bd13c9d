// Usage: node dist/bench/change-control.js [EVENTS]. Compares a file of that many events with a tenth of it.
import type { Client } from '#client';
import {
  listDsmsObjects,
  runDsmsQuery,
  searchKeywords,
  updateThesaurus,
  type DsmsListRequest,
  type KeywordSearch,
} from '#contracts';
import { BenchSystem } from './support/system';
import { median } from './support/timing';

const ROUNDS = 41;
const TARGET = 3;
/** A range of numbers ends at 999998, so the events are shared between two subsidiaries. */
const SUBSIDIARIES = ['HQ', 'US'];

/**
 * Rows as the service stores them, less the story. The newest hundredth is open. A site has 500 events of a
 * subsidiary, a change 5 and a day 50. Each has a keyword of its own sort among 20, and one shared by 100 events.
 */
const FILL = `
  INSERT INTO objects (kind, scope, code, data)
  SELECT 'E', 'APP/' || subsidiary, number, jsonb_strip_nulls(jsonb_build_object(
    'number', number, 'subsidiary', subsidiary, 'type', 'B', 'gravity', 'I', 'contact', 'ADMIN', 'title', 'Event ' || n,
    'status', CASE WHEN n % 10 = 0 THEN 'GG' ELSE 'PP' END, 'entered', day, 'communicated', day,
    'closed', CASE WHEN n <= $1 * 0.99 THEN day END, 'site', 'S' || n % ($1 / 500), 'subCode', '001',
    'reference', 'R' || n, 'change', to_char(n / 5 + 1, 'FM000000'),
    'externalDatabase', CASE WHEN n % 10 = 0 THEN 'DSM0' END, 'externalProduct', CASE WHEN n % 10 = 0 THEN 'U' END,
    'externalSubsidiary', CASE WHEN n % 10 = 0 THEN subsidiary END, 'externalNumber', CASE WHEN n % 10 = 0 THEN number END))
  FROM generate_series(1, $1::integer) n, unnest($2::text[]) subsidiary,
    to_char(n, 'FM000000') number, to_char(date '1995-01-01' + n / 50, 'YYYYMMDD') day`;
const WORDS = "unnest(ARRAY['SORT' || code::integer % 20, 'RARE' || code::integer / 100]) word";
const TAG = `
  INSERT INTO keywords SELECT DISTINCT 'T', word FROM objects, ${WORDS} WHERE kind = 'E';
  INSERT INTO keyword_uses SELECT 'T', word, scope, code, id FROM objects, ${WORDS} WHERE kind = 'E';
  INSERT INTO table_rows VALUES ('TSU', '', 'US', '{"code": "US", "defaultLanguage": "E"}');
  ANALYZE`;

async function fill(system: BenchSystem, events: number): Promise<void> {
  await system.sql(async (database) => {
    // The rows refer to one another by construction, so their foreign keys are not checked one by one.
    await database.query('SET search_path = change_control; SET session_replication_role = replica');
    await database.query(FILL, [events / SUBSIDIARIES.length, SUBSIDIARIES]);
    await database.query(TAG);
  });
  const lines = [{ fields: { word: 'RARE7', kind: 'P' } }, { fields: { word: 'RARE8', principal: 'RARE7' } }];
  await system.client.call(updateThesaurus, { thesaurus: 'T', lines });
}

type Work = (client: Client) => Promise<{ readonly rows: readonly unknown[] }>;
const list =
  (request: Partial<DsmsListRequest>): Work =>
  (client) =>
    client.call(listDsmsObjects, { collection: 'events', ...request });
const search =
  (request: KeywordSearch): Work =>
  (client) =>
    client.call(searchKeywords, { thesaurus: 'T', ...request });
const query =
  (text: string, limit?: number): Work =>
  (client) =>
    client.call(runDsmsQuery, { type: 'E', criteria: { name: 'query', text }, limit });

const WORK: Readonly<Record<string, Work>> = {
  'List by number, from the middle': list({ from: '25000' }),
  'List of current events': list({ current: true }),
  'List by date': list({ by: 'date' }),
  'List of a site': list({ site: 'S7' }),
  'List by client reference': list({ by: 'reference', site: 'S7' }),
  'List of a change': list({ change: '4000' }),
  'List by external reference': list({ external: 'DSM0/U/HQ' }),
  'Search, a common keyword': search({ keywords: 'SORT3' }),
  'Search, with synonyms': search({ keywords: 'RARE8' }),
  'Search, a common and a rare keyword': search({ keywords: 'SORT3 RARE9' }),
  'Search, current events': search({ keywords: 'SORT3', current: true, filters: { type: 'B' } }),
  'Query on a range of numbers': query('number =(20000_20099)'),
  'Query on two days': query('entered =(19960101_19960102)'),
  'Query on a site and a status': query('site =S10\nstatus =GG'),
  'Query on changes': query('change =(100 2000 4000)'),
  'Query on a status, first 100': query('status =GG', 100),
};

/** The two files take turns, so that both meet the same load from other work. */
async function compare(files: readonly BenchSystem[]): Promise<void> {
  console.log('| Median over HTTP | Rows | A tenth | The whole | Ratio |\n|---|---|---|---|---|');
  for (const [name, work] of Object.entries(WORK)) {
    const samples = files.map(({ client }) => ({ client, times: [] as number[], rows: 0 }));
    for (let round = 0; round < ROUNDS; round += 1) {
      for (const sample of samples) {
        const began = performance.now();
        sample.rows = (await work(sample.client)).rows.length;
        sample.times.push(performance.now() - began);
      }
    }
    if (samples.some(({ rows }) => rows === 0)) throw new Error(`${name} found nothing`);
    const [small = 0, large = 0] = samples.map(({ times }) => median(times));
    const rows = [...new Set(samples.map((sample) => sample.rows))].join(', ');
    const ratio = `${(large / small).toFixed(1)}${large > small * TARGET ? ', missed' : ''}`;
    console.log(`| ${name} | ${rows} | ${small.toFixed(0)} ms | ${large.toFixed(0)} ms | ${ratio} |`);
  }
}

async function main(events: number): Promise<void> {
  const files: BenchSystem[] = [];
  try {
    for (const size of [events / 10, events]) {
      const system = await BenchSystem.start();
      files.push(system);
      await fill(system, size);
    }
    await compare(files);
  } finally {
    for (const file of files) await file.stop();
  }
}

void main(Number(process.argv[2] ?? 1_000_000));
