import { eventually, ROOT, temporaryFolder } from '#testing';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';

const folder = temporaryFolder();
const installed = join(folder, 'node_modules/pacworks');
const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));
const filesIn = (path) => readdirSync(path, { recursive: true, encoding: 'utf8' });

beforeAll(() => {
  const pack = ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder];
  const tarball = execFileSync('npm', pack, { cwd: ROOT, encoding: 'utf8' }).trim();
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', join(folder, tarball), '-C', installed, '--strip-components=1']);
  const { packages } = readJson(join(ROOT, 'package-lock.json'));
  for (const path of Object.keys(packages)) {
    if (packages[path].dev || path.lastIndexOf('node_modules/') !== 0 || !existsSync(join(ROOT, path)))
      continue;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(join(ROOT, path), join(folder, path));
  }
});

test('the package holds what is read at run time, and no source or test', () => {
  for (const path of ['examples', 'libs/toolchain/c', 'services/gateway/terminal', 'deploy'])
    expect(filesIn(join(installed, path))).toEqual(filesIn(join(ROOT, path)));
  expect(filesIn(installed).filter((file) => /^(libs|services|e2e)\/.*\.tsx?$/.test(file))).toEqual([]);
});

test('it declares every package that its code loads', () => {
  const loaded = filesIn(installed)
    .filter((file) => /^dist\/(libs|services)\/.*\.js$/.test(file))
    .flatMap((file) => [
      ...readFileSync(join(installed, file), 'utf8').matchAll(
        /\b(?:require|import)\(["']((?:@[\w-]+\/)?\w[\w:.-]*)[^"']*["']\)/g,
      ),
    ])
    .map(([, name]) => name)
    .filter((name) => !isBuiltin(name));
  const { dependencies } = readJson(join(installed, 'package.json'));
  expect(loaded).toContain('typeorm');
  expect([...new Set(loaded)].filter((name) => !(name in dependencies))).toEqual([]);
});

test('outside the checkout it runs the demo, and serves the console', async () => {
  const cwd = temporaryFolder();
  const { PATH, HOME, PACWORKS_CACHE, XDG_CACHE_HOME } = process.env;
  const demo = spawn(join(installed, 'bin/pacworks.js'), ['demo'], {
    cwd,
    env: { PATH, HOME, PACWORKS_CACHE, XDG_CACHE_HOME },
  });
  const ended = once(demo, 'close');
  let output = '';
  for (const stream of [demo.stdout, demo.stderr]) stream.on('data', (text) => (output += text));
  try {
    await eventually(() => expect(output).toContain('is ready at'), 120_000);
    const url = /is ready at (\S+)/.exec(output)[1];
    const page = await (await fetch(url)).text();
    const script = await fetch(url + /src="(\/console\/assets\/[^"]+\.js)"/.exec(page)[1]);
    expect([script.status, script.headers.get('content-type')]).toEqual([
      200,
      expect.stringContaining('javascript'),
    ]);
    expect((await script.text()).length).toBeGreaterThan(1000);
    const [status] = await ended;
    expect({ status, output }).toEqual({ status: 0, output: expect.stringContaining('byte for byte') });
    expect(output).toContain(readFileSync(join(cwd, '.pacworks/demo/totals.csv'), 'utf8').trimEnd());
  } finally {
    demo.kill('SIGINT');
    await ended;
  }
}, 300_000);
