import { compile, findCompiler } from '#toolchain';
import { pacworks, succeed, TestSystem } from '#testing';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixed, folderWith } from './support';

const ACCOUNT = fixed("* Compte créé\n01 ACCOUNT.\n   05 BRANCH PIC X(3) VALUE 'LYO'.\n   05 RATE PIC 9V9.");
const BILLING = fixed(`IDENTIFICATION DIVISION.
PROGRAM-ID. BILLING1.
ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
    SELECT BILLS ASSIGN TO UT-S-BILLOUT.
DATA DIVISION. FILE SECTION.
FD BILLS. 01 BILL PIC X.
WORKING-STORAGE SECTION.
COPY ACCOUNT.
PROCEDURE DIVISION.
    DISPLAY BRANCH
    STOP RUN.`);
const SHOP = {
  'shop/cbl/BILLING1.cbl': BILLING,
  'shop/cpy/ACCOUNT.cpy': ACCOUNT,
  'shop/jcl/RUN.jcl': '//RUN JOB\n',
  'shop/README': 'How to copy and move files.\n',
};

it('lays a copybook out as JSON, whatever it was saved as', async () => {
  const cards = ACCOUNT.trimEnd()
    .split('\n')
    .map((line) => line.padEnd(80))
    .join('');
  const cwd = folderWith({
    'a.cpy': ACCOUNT,
    'b.cpy': execFileSync('iconv', ['-f', 'UTF-8', '-t', 'IBM1147'], { input: cards }),
  });
  const expected = [
    { level: 1, name: 'ACCOUNT', offset: 0, length: 5 },
    { level: 5, name: 'BRANCH', offset: 0, length: 3 },
    { level: 5, name: 'RATE', offset: 3, length: 2 },
  ];
  expect(JSON.parse(await succeed(['layout', 'a.cpy', '--json'], { cwd }))).toEqual(expected);
  expect(JSON.parse(await succeed(['layout', 'b.cpy', '--json', '--encoding', 'IBM1147'], { cwd }))).toEqual(
    expected,
  );
  expect(await pacworks(['layout', 'b.cpy'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/b\.cpy:1:.*EBCDIC.*--encoding/),
  });
});

it('imports a program with the copybooks that it needs, and builds what compiles', async () => {
  const cwd = folderWith(SHOP);
  await succeed(['import', 'shop/cbl/BILLING1.cbl', '-I', 'shop/cpy', '--out', 'shop.yaml'], { cwd });
  await succeed(['build', 'shop.yaml', '--out', 'out'], { cwd });
  const compiler = await findCompiler(() => undefined);
  expect(
    await compile(compiler, ['-x', '-I', 'out/copy', '-o', 'bill', 'out/BILNG1.cbl'], cwd),
  ).toMatchObject({ succeeded: true });
  expect(execFileSync(join(cwd, 'bill'), { env: compiler.environment, encoding: 'utf8' })).toBe('LYO\n');
});

it('goes on after a file that it refuses, and writes nothing if it refuses all', async () => {
  const cwd = folderWith({
    ...SHOP,
    'shop/cpy/BAD.cpy': fixed('01 A.\n05 B PIC Q.'),
    'shop/cpy/OLD.cpy': Buffer.from('      * cr\xe9\xe9', 'latin1'),
  });
  const { status, stdout, stderr } = await pacworks(['import', 'shop', '--out', 'shop.yaml', '--json'], {
    cwd,
  });
  const { files, passedOver } = JSON.parse(stdout);
  expect([status, files.map((each) => each.as), passedOver]).toEqual([
    1,
    ['source', 'segments', 'refused', 'refused'],
    ['shop/README', 'shop/jcl/RUN.jcl'],
  ]);
  expect(stderr).toMatch(
    /BAD\.cpy:2:17: error: "Q" is not a picture.*\n.*OLD\.cpy:1:11: error: .*--encoding/,
  );
  expect(readFileSync(join(cwd, 'shop.yaml'), 'utf8')).toContain('BRANCH');
  expect((await pacworks(['import', 'shop/cpy/BAD.cpy', '--out', 'none.yaml'], { cwd })).status).toBe(1);
  expect(existsSync(join(cwd, 'none.yaml'))).toBe(false);
});

it('finds no drift in stamps, margins or comments, and finds it in one changed literal', async () => {
  const cwd = folderWith({});
  const source = ['--source', 'examples/cards'];
  await succeed(['build', 'examples/cards', '--out', cwd, '--stamp']);
  const path = join(cwd, 'CARDTO.cbl');
  const deployed = readFileSync(path, 'utf8')
    .replace(/^.{6}\*.*\n/gm, '')
    .replace(/^.{6}(.{66}).*$/gm, 'CHG001$1PROD')
    .replaceAll(' MOVE ', ' move ');
  writeFileSync(path, deployed);
  expect(await succeed(['drift', cwd, ...source])).toMatch(/^\d+ the same, 0 different/);
  writeFileSync(path, deployed.replace('UNKNOWN CARD', 'unknown CARD'));
  const { status, stdout } = await pacworks(['drift', cwd, ...source, '--json']);
  const line = deployed.split('\n').findIndex((each) => each.includes('UNKNOWN CARD')) + 1;
  expect([status, JSON.parse(stdout).results.filter((each) => each.state !== 'same')]).toMatchObject([
    1,
    [{ state: 'different', code: 'CARDTO', production: { line } }],
  ]);
});

describe('in a library', () => {
  let system: TestSystem;
  beforeAll(async () => void (system = await TestSystem.start()));
  afterAll(() => system.stop());

  it('is cross-referenced, generated, compared with production and used to read data', async () => {
    const cwd = folderWith({ ...SHOP, 'f.dat': 'PAR15' });
    const options = { cwd, env: system.env() };
    const inDev = (...words: string[]) => succeed([...words, '--library', 'DEV'], options);
    const { files } = JSON.parse(await succeed(['import', 'shop', '--out', 'shop.yaml', '--json'], options));
    await inDev('apply', 'shop.yaml');
    const impact = async (entity: string) => JSON.parse(await inDev('impact', entity, '--json'));
    const program = { type: 'P', code: 'BILNG1' };
    expect(await impact('E:BRANCH')).toContainEqual(expect.objectContaining(program));
    expect(await impact(`D:${files[1].code}`)).toContainEqual(expect.objectContaining(program));

    expect(await inDev('search', '--keywords', 'BILLOUT')).toContain('BILNG1');

    await inDev('generate', '--out', 'out');
    expect(readFileSync(join(cwd, 'out/BILNG1.cbl'), 'utf8')).toBe(BILLING);
    expect(readFileSync(join(cwd, 'out/copy/ACCOUNT.cpy'), 'utf8')).toContain('Compte créé');
    expect(await inDev('data', 'show', 'f.dat', '--segment', 'ACCOUNT', '--csv')).toBe(
      'BRANCH,RATE\nPAR,1.5\n',
    );

    expect(await inDev('drift', 'shop')).toMatch(/^2 the same/);
    writeFileSync(join(cwd, 'shop/cpy/ACCOUNT.cpy'), ACCOUNT.replace('9V9', '99'));
    writeFileSync(join(cwd, 'shop/cbl/HOTFIX.cbl'), BILLING.replace('BILLING1', 'HOTFIX'));
    expect(await pacworks(['drift', 'shop', '--library', 'DEV'], options)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/HOTFIX\.cbl is only in production\.\nshop\/cpy\/ACCOUNT\.cpy:4 differs/),
    });
  });
});
