import { CommanderError } from 'commander';
import { withGuideOptions } from './commands/middleware';
import { EXIT, report } from './outcome';
import { createProgram } from './program';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as head has seen enough.
  if (error.code === 'EPIPE') process.exit(EXIT.done);
  throw error;
});

createProgram()
  .parseAsync(withGuideOptions(process.argv))
  .catch(async (error: unknown) => {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
    else process.exitCode = await report(error, process.argv.includes('--json'));
  });
