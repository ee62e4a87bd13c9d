import { linesOf, pacworks, ROOT, succeed, temporaryFolder } from '#testing';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectFiveMistakes, FIVE_MISTAKES } from './five-mistakes';

const ORDERS = join(ROOT, 'examples/orders/orders.yaml');

/** A folder holding app.yaml, and the options to run a command in it. */
function application(source: string) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, 'app.yaml'), source);
  return { cwd };
}
const BUILD = ['build', 'app.yaml', '--out', 'out'];

describe('build', () => {
  test('gives the same bytes each time, and the stamps only when asked', async () => {
    const [first, second, stamped] = [temporaryFolder(), temporaryFolder(), temporaryFolder()];
    for (const out of [first, second]) await succeed(['build', ORDERS, '--out', out]);
    await succeed(['build', ORDERS, '--out', stamped, '--stamp'], { env: { USER: 'stamper' } });
    const contents = (out: string) =>
      readdirSync(out, { recursive: true, withFileTypes: true }).flatMap((entry) =>
        entry.isFile() ? [[entry.name, readFileSync(join(entry.parentPath, entry.name), 'utf8')]] : [],
      );
    expect(contents(first)).toHaveLength(14);
    expect(contents(first).sort()).toEqual(contents(second).sort());
    expect(readFileSync(join(stamped, 'MOLOAD.cbl'), 'utf8')).toContain('STAMPER');
  });

  test('reports five mistakes at once, each with its place, and writes nothing', async () => {
    const here = application(FIVE_MISTAKES);
    const { status, stderr } = await pacworks(BUILD, here);
    expect(status).toBe(1);
    expectFiveMistakes(stderr, 'app.yaml');
    expect(readdirSync(here.cwd)).toEqual(['app.yaml']);
  });

  const aliases = [...'bcdefghij'].map(
    (name, index) => `  ${name}: &${name} [${Array(10).fill(`*${'abcdefghi'[index]}`).join(', ')}]`,
  );

  test.each([
    [
      'a macro that calls itself',
      'programs:\n  AA: { nature: macro, macros: { BB: "" } }\n  BB: { nature: macro, macros: { AA: "" } }',
      /app\.yaml:3:34: error: AA calls itself: AA > BB > AA/,
    ],
    [
      'a segment that includes itself',
      'structures:\n  AA: { segments: { 00: { lines: { 100: { include: AA00 } } } } }',
      /app\.yaml:2:52: error: Segment AA00 includes itself/,
    ],
    [
      'an alias bomb',
      ['elements:', '  a: &a [x, x, x, x, x, x, x, x, x, x]', ...aliases].join('\n'),
      /app\.yaml:\d+:\d+: error: .*aliases stand for more than/,
    ],
  ])('refuses %s with its place', async (_, source, message) => {
    expect(await pacworks(BUILD, application(source))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });

  test('a warning alone exits 0, and wrong usage 2', async () => {
    const here = application('programs: { T: { procedure: { 50: { lines: { 100: M 1 NOWHERE } } } } }');
    expect(await pacworks(BUILD, here)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('warning: Nothing in the program declares NOWHERE'),
    });
    expect((await pacworks([...BUILD, '--style', 'modern'], here)).status).toBe(2);
  });
});

describe('run', () => {
  const program = (line: string, more = '') => `programs:
  T:
    ${more}
    work:
      WK:
        100: 01 W-N PIC 99 VALUE 11
        110: 01 W-E PIC Z9.99
    procedure:
      50:
        lines:
          100: ${line}
          110: MES W-E
          120: GFT
controlCards:
  J: { lines: { 100: "//{program} JOB", 110: "//SYSIN DD *" } }
`;

  test.each(['classic', 'structured'])(
    "reports a compiler's error at the YAML line, in the %s style",
    async (style) => {
      const here = application(program('A W-N (3) W-N'));
      await succeed([...BUILD, '--style', style], here);
      const { status, stderr } = await pacworks(['run', 'out/T.cbl'], here);
      expect(status).toBe(1);
      expect(stderr).toMatch(/^app\.yaml:11:11: error: .*W-N.* \(at out\/T\.cbl:\d+\)/);
    },
  );

  test.each(['before: J', 'numbering: shifted', 'numbering: tags-shifted'])(
    'runs a program generated with %s, and keeps every digit of a product',
    async (option) => {
      const here = application(program('C W-E = W-N * 7 + 0.25', option));
      await succeed(BUILD, here);
      expect(await succeed(['run', 'out/T.cbl'], here)).toBe('77.25\n');
    },
  );

  const HELLO = [
    'IDENTIFICATION DIVISION.',
    'PROGRAM-ID. HELLO.',
    'PROCEDURE DIVISION.',
    "    DISPLAY 'HELLO'.",
  ];
  const cards = HELLO.map((line) => `       ${line}`.padEnd(72) + 'HELLO001');

  test.each([
    ['UTF-16 with CRLF', Buffer.from(`\uFEFF${cards.join('\r\n')}\r\n\x1a`, 'utf16le')],
    ['EBCDIC cards', execFileSync('iconv', ['-t', 'IBM037'], { input: cards.join('') })],
    ['free format', Buffer.from(HELLO.join('\n').replace('DISPLAY', `DISPLAY${' '.repeat(80)}`))],
  ])('runs a program saved as %s', async (_, bytes) => {
    const file = join(temporaryFolder(), 'hello.cbl');
    writeFileSync(file, bytes);
    expect(await succeed(['run', file])).toBe('HELLO\n');
  });

  test("exits 1 with the program's return code", async () => {
    const here = application(program('M 8 RETURN-CODE'));
    await succeed(BUILD, here);
    expect(await pacworks(['run', 'out/T.cbl'], here)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('return code 8'),
    });
  });
});

test("messages build rebuilds one structure's messages and keeps the others, and list shows them", async () => {
  const file = join(temporaryFolder(), 'messages.txt');
  const other = 'DEVAZZ00  0012000EKept'.padEnd(90);
  writeFileSync(file, `${'DEVAMV00  0992000EGone'.padEnd(90)}\n${other}\n`);
  await succeed(['messages', 'build', ORDERS, '--structure', 'mv', '--language', 'french', '--out', file]);
  const records = linesOf(readFileSync(file, 'utf8'));
  expect(records.at(-1)).toBe(other);
  expect(records.filter((record) => record.includes('Gone'))).toEqual([]);
  const listed = await succeed(['messages', 'list', file, '--structure', 'MV']);
  expect(listed).toMatch(/^MV01 +003 +5 +E +VALEUR ERRONEE POUR RUBRIQUE +Department number$/m);
  expect(listed).toMatch(/^MV +002 +U +E +An order cannot go below zero$/m);
  expect(listed).not.toContain('Kept');
});

test('--help loads no service code, and no package but the one that prints it', async () => {
  const cwd = temporaryFolder();
  const hook = join(cwd, 'loaded.js');
  writeFileSync(
    hook,
    "process.on('exit', () => require('fs').writeFileSync('loaded.json', JSON.stringify(Object.keys(require.cache))))",
  );
  expect(await succeed(['--help'], { cwd, env: { NODE_OPTIONS: `--require ${hook}` } })).toContain(
    'Example:',
  );
  expect(existsSync(join(cwd, 'loaded.json'))).toBe(true);
  const loaded: string[] = JSON.parse(readFileSync(join(cwd, 'loaded.json'), 'utf8'));
  expect(
    loaded.filter((file) => file !== hook && !/\/(bin|dist\/libs\/cli|node_modules\/commander)\//.test(file)),
  ).toEqual([]);
});
