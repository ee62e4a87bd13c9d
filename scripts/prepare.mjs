// Builds for `npm pack` and for an install from a git URL. setup.mjs installs without scripts, and never gets here.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bin, must, root } from './command.mjs';

// npm 10 runs this script for a pack even when told to ignore scripts.
if (process.env.npm_config_ignore_scripts === 'true' && existsSync(join(root, 'dist'))) process.exit(0);

// `npm pack` prints its result on standard output.
const stdio = ['ignore', 2, 2];
if (!existsSync(bin('tsc'))) {
  // For a global install npm links its temporary clone, without the compiler, and runs this twice at once.
  if (process.env.npm_config_global === 'true') {
    console.error('npm cannot build Pacworks in a global install. Run npm pack, and install its file.');
    process.exit(1);
  }
  must('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error'], { stdio });
}
must(bin('tsc'), ['-p', 'tsconfig.build.json'], { stdio });
must(process.execPath, ['scripts/build-console.mjs'], { stdio });
