import { linesOf, PUBLIC, ROOT, succeed, temporaryFolder } from '#testing';
import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const ORDERS = join(ROOT, 'examples/orders');
const STOCK = join(PUBLIC, '../examples/stock.yaml');
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

describe.each(['classic', 'structured'])('in the %s style', (style) => {
  test('the orders application writes its expected files, with no warning', async () => {
    const out = temporaryFolder();
    const { stderr } = await promisify(execFile)(join(ORDERS, 'run.sh'), [out, style]);
    expect(stderr).toBe('');
    const names = readdirSync(join(ORDERS, 'expected'));
    expect(names).toHaveLength(7);
    for (const name of names) expect(read(out, name)).toBe(read(ORDERS, 'expected', name));
    // From the data: 120 + 45.5 + 75 + (300 + 20) + 80 ordered, and 120 + 200 + 45.5 delivered.
    expect(read(out, 'listing.txt')).toMatch(/GRAND TOTAL +640,50 +365,50 +275,00/);
  });

  (existsSync(STOCK) ? test : test.skip)('the stock example updates and lists its file', async () => {
    const out = temporaryFolder();
    const item = (key: string, label: string, quantity: string) => key + label.padEnd(12) + quantity;
    const files = {
      OLDST: [
        item('D1I001', 'BOLT', '00010'),
        item('D1I002', 'NUT', '00020'),
        item('D2I001', 'SCREW', '00005'),
      ],
      MOVES: [
        item('D1I00101M', '', '00000'),
        'D1I00201D',
        item('D1I00301C', 'WASHER', '00007'),
        item('D2I00101M', 'LOST', '00009'),
        item('D2I00102M', '', '0000X'),
      ],
    };
    for (const [name, lines] of Object.entries(files))
      writeFileSync(join(out, name), `${lines.join('\n')}\n`);
    const dd = (...names: string[]) =>
      names.flatMap((name) => ['--dd', `${name}=${join(out, name === 'STOCK' ? 'NEWST' : name)}`]);

    await succeed(['build', STOCK, '--out', out, '--style', style]);
    await succeed(['run', join(out, 'STUPD.cbl'), ...dd('OLDST', 'MOVES', 'NEWST')]);
    expect(linesOf(read(out, 'NEWST'))).toEqual([
      item('D1I001', 'BOLT', '00000'),
      item('D1I003', 'WASHER', '00007'),
      files.OLDST[2],
    ]);
    expect(await succeed(['run', join(out, 'STLIST.cbl'), ...dd('STOCK', 'LIST')])).toBe(
      'OUT OF STOCK 00001\n',
    );
    expect(linesOf(read(out, 'LIST'))).toEqual([
      '\fSTOCK BY DEPOT                   PAGE   1',
      'D1 I001      BOLT                       0',
      'D1 I003      WASHER                     7',
      'DEPOT TOTAL                             7',
      'D2 I001      SCREW                      5',
      'DEPOT TOTAL                             5',
      '',
      'GRAND TOTAL                            12',
    ]);
  });
});
