import { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addAlertCommands } from './commands/alert';
import { addApiCommands } from './commands/api';
import { addComplianceCommands } from './commands/compliance';
import { addDialogCommands } from './commands/dialog';
import { addImportCommands } from './commands/import';
import { addImsCommands } from './commands/ims';
import { addInstallationCommands } from './commands/installation';
import { addLocalCommands } from './commands/local';
import { addLogCommands } from './commands/log';
import { addMiddlewareCommands } from './commands/middleware';
import { addRepositoryCommands } from './commands/repository';
import { addSecurityCommands } from './commands/security';
import { addSystemCommands } from './commands/system';
import { INSTALLATION } from './installation';

const { version } = JSON.parse(readFileSync(join(INSTALLATION, 'package.json'), 'utf8')) as {
  version: string;
};

export function createProgram(): Command {
  const program = new Command('pacworks')
    .description('Keeps a data dictionary and programs in a repository, and generates COBOL from them.')
    .version(version)
    .showHelpAfterError('Add --help to see how the command is used.')
    .addHelpText('after', '\nExample:\n  pacworks build app.yaml --out cobol')
    .exitOverride();

  // These only declare the commands. Each loads what it needs when it runs, so that --help is quick.
  for (const add of [
    addLocalCommands,
    addImportCommands,
    addSystemCommands,
    addInstallationCommands,
    addRepositoryCommands,
    addSecurityCommands,
    addImsCommands,
    addLogCommands,
    addAlertCommands,
    addComplianceCommands,
    addApiCommands,
    addDialogCommands,
    addMiddlewareCommands,
  ])
    add(program);

  return program;
}
