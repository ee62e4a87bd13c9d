import { deployDialog, endConversation, readConversation } from '#contracts';
import { eventually, TestSystem } from '#testing';
import { mkdtempSync, readdirSync, readFileSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Library, startSystem, type Terminal } from './support';

const SOURCE = readFileSync(join(__dirname, 'faults.yaml'), 'utf8');
const COUNTERS = ['A0000', 'B0000'];
const MASTERS = ['00010030A', '00020010B', '00030040C', '000400207'];

let system: TestSystem;
let dev: Library;
let started: Terminal[] = [];

beforeAll(async () => {
  system = await startSystem({ PACWORKS_DIALOG_TURN_SECONDS: '4', PACWORKS_DIALOG_USER_CONVERSATIONS: '3' });
  dev = new Library(system.admin);
  await dev.deploy('FA', [{ name: 'faults.yaml', text: SOURCE }]);
});

afterAll(() => system?.stop());

beforeEach(() =>
  dev.load({
    CT: COUNTERS.join('\n'),
    AA: MASTERS.join('\n'),
    AB: '0001003000010009X\n0001003000020005Y\n0002001000010001Z',
  }),
);

afterEach(async () => {
  for (const { view } of started)
    if (view.state === 'waiting') await system.admin.call(endConversation, { id: view.id });
  started = [];
});

async function start() {
  const terminal = await dev.start('FA');
  started.push(terminal);
  return terminal;
}

const deed = async (DEED: string, more = {}) => (await start()).press('00', { DEED, ...more });

/** The conversations' processes, which are children of the system's. */
function processes(): { status: string; environment: string }[] {
  return readdirSync('/proc').flatMap((id) => {
    try {
      const status = readFileSync(`/proc/${id}/status`, 'utf8');
      const ours = /^Name:\tdialog$/m.test(status) && status.includes(`\nPPid:\t${system.up.child.pid}\n`);
      return ours ? [{ status, environment: readFileSync(`/proc/${id}/environ`, 'utf8') }] : [];
    } catch {
      return [];
    }
  });
}

describe('a conversation', () => {
  it.each([
    ['LOOP', /ran for more than 4 second/],
    ['READLOOP', /ran for more than 4 second/],
    ['CRASH', /It stopped with .*(SEGV|memory|code)/],
    ['STOP', /It stopped with code 0/],
  ])('that does %s ends alone, and its turn is not stored', async (DEED, reason) => {
    const other = await start();
    const [failed] = await Promise.all([deed(DEED, { NAME: 'A' }), other.press('00', { NAME: 'B' })]);
    expect(failed.view.state).toBe('aborted');
    expect(failed.text).toMatch(/ERROR IN PROGRAM FA0010[^]*ABNORMAL END OF CONVERSATION/);
    expect(failed.text).toMatch(reason);
    expect(await dev.unload('CT')).toEqual(['A0000', 'B0001']);
    await expect(failed.press('00')).rejects.toMatchObject({ code: 'not-found' });
    await other.press('00', { NAME: 'A' });
    expect(await dev.unload('CT')).toEqual(['A0001', 'B0001']);
    await eventually(() => expect(processes()).toHaveLength(1));
  });

  it('in a deadlock is undone whole, or else both are stored whole', async () => {
    const [first, second] = [await start(), await start()];
    await Promise.all([
      first.press('00', { DEED: 'PAUSE', NAME: 'A', OTHER: 'B' }),
      second.press('00', { DEED: 'PAUSE', NAME: 'B', OTHER: 'A' }),
    ]);
    const stored = [first, second].filter(({ view }) => view.state === 'waiting').length;
    expect([stored > 0, await dev.unload('CT')]).toEqual([true, [`A000${stored}`, `B000${stored}`]]);
    for (const { view, text } of [first, second])
      expect(view.state === 'waiting' || text.includes('deadlock')).toBe(true);
  });

  it('is unprivileged, and has no credentials, no files and limited memory', async () => {
    // Any user may look this up, so only the filter can hide it.
    const folder = mkdtempSync(join(tmpdir(), 'visible-'));
    const terminal = await deed('FILE', { PATH: folder }).finally(() => rmdirSync(folder));
    expect(terminal.value('RESULT')?.trim()).toBe('35');
    expect((await terminal.press('00', { DEED: 'MEMORY' })).value('RESULT')).toBe('REFUSED');
    await eventually(() => expect(processes()).toHaveLength(1));
    const { status, environment } = processes()[0]!;
    expect(status).toMatch(/^Uid:\t[1-9][^]*^NoNewPrivs:\t1[^]*^Seccomp:\t2/m);
    expect(
      environment.split('\0').filter((entry) => !/^(LD_LIBRARY_PATH=|TZ=|COB_RUNTIME_CONFIG=|$)/.test(entry)),
    ).toEqual([]);
  });

  it('is one of a limited number', async () => {
    for (let count = 0; count < 3; count += 1) await start();
    await expect(start()).rejects.toMatchObject({ code: 'rate-limited' });
  });

  it('25: converts a signed field at the terminal', async () => {
    const terminal = await deed('DOUBLE', { AMOUNT: '125-' });
    expect(terminal.value('AMOUNT')).toBe('00250-');
    await expect(terminal.press('00', { AMOUNT: '1A' })).rejects.toThrow('AMOUNT takes up to 5 digits');
  });
});

describe('windows', () => {
  const corner = ({ view }: Terminal) => [view.window?.line, view.window?.column];

  it('37: open where the statement says, or at their own place', async () => {
    expect([corner(await deed('W1')), corner(await deed('W1OWN'))]).toEqual([
      [5, 10],
      [2, 2],
    ]);
  });

  it('38: end with a condition, and follow SEQUENCE only on going back', async () => {
    const terminal = await deed('W2', { PATH: '00010030' });
    expect([terminal.value('SEG1'), terminal.column('SEG3')]).toEqual(['0001', ['0005', '0009']]);
    expect([(await terminal.press('03')).view.window, terminal.value('RESULT')?.slice(0, 4)]).toEqual([
      undefined,
      '0002',
    ]);
    await terminal.press('00', { DEED: 'W2', PATH: '00010030' });
    expect((await terminal.press('12')).view.window?.name).toBe('W1');
    expect((await terminal.press('12')).value('RESULT')?.slice(0, 4)).toBe('0001');
    await (await terminal.press('00', { DEED: 'W1' })).press('08');
    expect((await terminal.press('00', { CHOOSER_01: 'S' })).value('RESULT')?.slice(0, 4)).toBe('0007');
    await terminal.press('00', { DEED: 'W1' });
    expect((await terminal.press('00', { CHOOSER_02: 'S' })).value('RESULT')).toBe('0000 00020010B');
  });

  it('39: ENTERX puts the current record on top, and the index key changes the order', async () => {
    const terminal = await deed('W1X', { PATH: '00040020' });
    expect(terminal.column('SEG2')).toEqual(['0020', '0030', '0040']);
    expect((await terminal.press('05')).column('SEG1')).toEqual(['0001', '0002', '0003']);
    await expect(terminal.press('00', { TEXT_01: 'X' })).rejects.toThrow('protected');
    expect((await deed('W1X', { PATH: '00090009' })).text).toContain('needs a current record');
  });

  it('add, change and delete, under the process routine, and never over the change of another', async () => {
    const [terminal, other] = [
      await deed('W1MNT', { PATH: '00020010' }),
      await deed('W1MNT', { PATH: '00020010' }),
    ];
    await terminal.press('00', { TEXT_01: 'N', TEXT_02: '?' });
    expect([terminal.value('MESSAGE'), terminal.value('TEXT_02')]).toEqual(['NO QUESTIONS.', '?']);
    await terminal.press('00', { TEXT_02: 'C', CHOOSER_02: 'D' });
    expect((await terminal.press('00', { SEG1_03: '9', SEG2_03: 'X' })).value('MESSAGE')).toBe(
      'SEG2 TAKES DIGITS ONLY.',
    );
    await terminal.press('00', { SEG2_03: '1' });
    expect((await other.press('00', { TEXT_01: 'O' })).value('MESSAGE')).toMatch(/^SOMEONE ELSE/);
    expect(await dev.unload('AA')).toEqual([MASTERS[0], '00020010N', MASTERS[3], '00090001']);
  });
});

describe('a deployment', () => {
  it.each([
    ['COB COPY OTHER', 'cannot have COPY'],
    ['M 1 W-UNKNOWN', 'GnuCOBOL'],
  ])('with %s is refused on its line, and the one before keeps running', async (text, message) => {
    const files = [{ name: 'faults.yaml', text: SOURCE.replace('COB STOP RUN', text) }];
    const error = await dev.deploy('FA', files).catch((refusal) => refusal);
    expect(error.details.diagnostics).toContainEqual(
      expect.objectContaining({
        entity: 'O:FA0010',
        key: 'statement 07BD.001',
        message: expect.stringContaining(message),
      }),
    );
    expect((await start()).view.state).toBe('waiting');
  });

  it('does not change the layout of a file that has records', async () => {
    const files = [
      { name: 'faults.yaml', text: SOURCE.replace('COUNT: { format: 9(4) }', 'COUNT: { format: 9(5) }') },
    ];
    await expect(dev.deploy('FA', files)).rejects.toThrow('CT holds records of another length');
    await expect(system.admin.call(deployDialog, { library: 'DEV', dialog: 'ZZ' })).rejects.toMatchObject({
      code: 'invalid-source',
    });
  });

  it('outlives a restart, and an idle conversation does not', async () => {
    await system.stop();
    system = await TestSystem.start({ folder: system.folder, env: { PACWORKS_DIALOG_IDLE_SECONDS: '1' } });
    dev = new Library(system.admin);
    const { view } = await dev.start('FA');
    expect([view.screen, await dev.unload('CT')]).toEqual(['FA0010', COUNTERS]);
    await eventually(() =>
      expect(system.admin.call(readConversation, { id: view.id })).rejects.toMatchObject({
        code: 'not-found',
      }),
    );
    await eventually(() => expect(processes()).toEqual([]));
  });
});
