import { bin, must } from './command.mjs';

const env = { ...process.env, NX_DAEMON: 'false', NX_NO_CLOUD: 'true' };

// The import-boundary rule reads Nx's project graph, and checks nothing until that graph exists.
must(bin('nx'), ['show', 'projects'], { env, stdio: ['ignore', 'ignore', 'inherit'] });
// The console is bundled without a check of its types.
must(bin('tsc'), ['-p', 'services/console']);
must(bin('eslint'), ['--max-warnings', '0', '.'], { env });
must(bin('prettier'), ['--check', '--log-level', 'warn', '.']);
