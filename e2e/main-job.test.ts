import { applySource } from '#contracts';
import { eventually, PUBLIC, ROOT, succeed, temporaryFolder, TestSystem } from '#testing';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Collector } from './collector';

const CARDS = join(ROOT, 'examples/cards');
const CARDDEMO = join(PUBLIC, 'carddemo');

describe.each([
  ['in one process', false],
  ['with --processes', true],
])('the main job %s', (_, processes) => {
  const out = temporaryFolder();
  let collector: Collector;
  let system: TestSystem;

  beforeAll(async () => {
    collector = await Collector.start();
    system = await TestSystem.start({ processes, env: collector.env });
    await succeed(['apply', join(CARDS, 'cards.yaml'), '--library', 'DEV'], { env: system.env() });
    await succeed(['generate', '--library', 'dev', '--out', out], { env: system.env() });
  });

  afterAll(async () => {
    await system?.stop();
    await collector.stop();
  });

  async function totals(daily: string, cards: string) {
    const file = join(temporaryFolder(), 'totals.csv');
    const shown = await succeed([
      'run',
      join(out, 'CARDTO.cbl'),
      '--dd',
      `DAILY=${daily}`,
      '--dd',
      `CARDS=${cards}`,
      '--dd',
      `TOTALS=${file}`,
    ]);
    return { shown, csv: readFileSync(file, 'utf8') };
  }

  it('turns definitions into COBOL that sorts, matches and totals', async () => {
    expect(await totals(join(CARDS, 'data/daily.txt'), join(CARDS, 'data/cards.txt'))).toEqual({
      shown: 'UNKNOWN CARD 9999000000000009 IN 0000000000000005\n3 CARDS, TOTAL 15.35\n',
      csv: readFileSync(join(CARDS, 'data/totals.expected.csv'), 'utf8'),
    });
  });

  (existsSync(CARDDEMO) ? it : it.skip)("gives CardDemo's totals by card", async () => {
    expect(await totals(join(CARDDEMO, 'dailytran.txt'), join(CARDDEMO, 'cardxref.txt'))).toEqual({
      shown: '50 CARDS, TOTAL 104801.54\n',
      csv: readFileSync(join(CARDDEMO, 'totals-by-card.csv'), 'utf8').replaceAll('\r', ''),
    });
  });

  it('generates the bytes that build does', async () => {
    const built = temporaryFolder();
    await succeed(['build', join(CARDS, 'cards.yaml'), '--out', built]);
    for (const file of ['CARDTO.cbl', 'copy/TR.cpy'])
      expect(readFileSync(join(out, file))).toEqual(readFileSync(join(built, file)));
  });

  it('records the apply and the generation', () =>
    eventually(async () => {
      expect(await system.records()).toEqual(
        expect.arrayContaining([
          expect.objectContaining({
            service: 'repository',
            action: 'apply',
            outcome: 'success',
            user: 'ADMIN',
            resource: 'DEV',
          }),
          expect.objectContaining({
            service: 'generation',
            action: 'generate',
            outcome: 'success',
            user: 'ADMIN',
            resource: 'DEV',
          }),
        ]),
      );
    }));

  it('keeps one connected trace from HTTP to the log consumer and its SQL', async () => {
    const traceId = randomBytes(16).toString('hex');
    const parent = '00f067aa0ba902b7';
    const files = [{ name: 'a.yaml', text: 'elements: { TRACED: { format: X } }' }];
    const { record } = await system.admin.call(
      applySource,
      { library: 'DEV', files },
      { traceparent: `00-${traceId}-${parent}-01` },
    );
    expect((await system.record(record)).traceId).toBe(traceId);

    await eventually(() => {
      const spans = collector.spans.filter((span) => span.traceId === traceId);
      expect(spans.map((span) => `${span.service}: ${span.statement?.split(' (')[0] ?? span.name}`)).toEqual(
        expect.arrayContaining([
          'gateway: POST /v1/libraries/{library}/source',
          'security: serve security.require-level',
          'repository: serve repository.apply',
          'repository: INSERT INTO line_versions',
          'log-stream: consume pacworks.audit.v1.repository.record.written',
          'log-stream: INSERT INTO records',
        ]),
      );
      const ids = [parent, ...spans.map((span) => span.spanId)];
      expect(spans.filter((span) => !ids.includes(span.parentSpanId))).toEqual([]);
    });
  });
});
