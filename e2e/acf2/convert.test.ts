import { pacworks, temporaryFolder } from '#testing';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SITE = 'examples/acf2/site.acf';

test('the status is 1 if access was widened, and the deck is written all the same', async () => {
  const out = join(temporaryFolder(), 'deck');
  const { status, stdout } = await pacworks([
    'acf2',
    'convert',
    SITE,
    '--site',
    'examples/acf2/site.yaml',
    '--out',
    out,
    '--json',
  ]);
  const { widened, differences } = JSON.parse(stdout);
  expect([status, widened]).toEqual([1, 3]);
  expect(differences[0]).toMatchObject({
    direction: 'widened',
    resource: 'PAY.INBOX',
    users: ['HR0001', 'HR0002'],
    cause: 'hierarchy',
    file: SITE,
  });
  expect(readFileSync(out, 'utf8')).toMatch(/^ADDUSER PAY001 DFLTGRP\(DEPT#PAY\)/m);
  expect(statSync(out).mode & 0o777).toBe(0o600);
}, 60_000);

test('bad input names its place, and nothing is written', async () => {
  const [source, out] = ['rules', 'deck'].map((name) => join(temporaryFolder(), name));
  writeFileSync(source, '$KEY(A)\r\n - NEXTKEY(A)\r\n');
  const { status, stderr } = await pacworks(['acf2', 'convert', source, '--out', out]);
  expect([status, existsSync(out)]).toEqual([1, false]);
  expect(stderr).toContain(`${source}:2`);
  expect((await pacworks(['acf2', 'convert', source, '--out', source])).status).toBe(2);
}, 60_000);
