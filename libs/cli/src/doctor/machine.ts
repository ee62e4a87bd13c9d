import { postgresBinaries } from '#host';
import { presentTools, type PresentTool } from '#toolchain';
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { INSTALLATION } from '../installation';
import { attempt, ok, warning, wrong, type Finding } from './finding';

const CONSOLE = 'dist/console/index.html';
const READ_AT_RUN_TIME = [CONSOLE, 'examples', 'libs/toolchain/c', 'services/gateway/terminal'];

function tool(name: string, { path, fetchable, advice }: PresentTool, need: string, vital = false): Finding {
  if (path !== undefined) return ok(name, path);
  const missing = vital && !fetchable ? wrong : warning;
  return missing(name, `It is missing, and ${need}.`, fetchable ? 'Get it with: pacworks tools' : advice);
}

export function compilerFindings(): Finding[] {
  const { cobc, cc } = presentTools();
  return [tool('cobc', cobc, 'no program or dialog can run without it'), tool('cc', cc, 'cobc needs it')];
}

export async function toolFindings(): Promise<Finding[]> {
  const { node } = process.versions;
  const [major = 0, minor = 0] = node.split('.').map(Number);
  const remedy = "Install Pacworks again, with npm's optional packages and its scripts.";
  return [
    major * 100 + minor >= 2019 ? ok('node', node) : wrong('node', node, 'Install Node.js 20.19 or later.'),
    tool('nats-server', presentTools()['nats-server'], 'up needs it', true),
    ...(await attempt('postgres', remedy, () => {
      const version = execFileSync(join(postgresBinaries(), 'postgres'), ['--version'], { stdio: 'pipe' });
      return [ok('postgres', version.toString().trim())];
    })),
    ...compilerFindings(),
  ];
}

export function buildFindings(root = INSTALLATION): Finding[] {
  const checkout = existsSync(join(root, 'tsconfig.build.json'));
  const remedy = checkout ? 'Run: npm run setup' : 'Install the package again.';
  const missing = READ_AT_RUN_TIME.filter((path) => !existsSync(join(root, path)));
  if (missing.length > 0) return [wrong('build', `${root} lacks ${missing.join(', ')}.`, remedy)];
  // Every build writes the console's page, and writes it last.
  const built = statSync(join(root, CONSOLE)).mtimeMs;
  const newer = (checkout ? ['libs', 'services'] : [])
    .flatMap((top) =>
      readdirSync(join(root, top), { recursive: true, encoding: 'utf8' }).map((path) => join(top, path)),
    )
    .find((path) => /\/src\/.*\.\w+$/.test(path) && statSync(join(root, path)).mtimeMs > built);
  return [newer ? warning('build', `${newer} is newer than the build.`, remedy) : ok('build', root)];
}
