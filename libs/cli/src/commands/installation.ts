import { Argument, type Command } from 'commander';
import { command, lazy, options, repeated } from './common';

export function addInstallationCommands(program: Command): void {
  command(program, 'demo', 'start a system of its own, show the main job from end to end, and stop', 'demo')
    .option('--out <dir>', 'the folder for the COBOL and what it writes', '.pacworks/demo')
    .action(lazy(() => import('../actions/demo.js'), 'demo'));

  command(program, 'doctor', 'say what is missing or wrong, and how to mend it', 'doctor --service security')
    .option('--data <dir>', 'the data folder (default: that of the local up)')
    .option('--service <name>', 'check only what `serve` needs for this service: its variables and servers')
    .addOption(options.json())
    .action(lazy(() => import('../actions/doctor.js'), 'doctor'));

  command(
    program,
    'secrets',
    "make a deployment's passwords, keys and server settings, and renew its certificates",
    'secrets compose --host pacworks.example.com',
  )
    .addArgument(new Argument('<platform>', 'where it runs').choices(['compose', 'kubernetes']))
    .option('--out <dir>', 'the folder that keeps them (default: .pacworks/PLATFORM)')
    .option('--host <name>', "a name or address for the gateway's certificate, kept for later runs", repeated)
    .addOption(options.json())
    .action(lazy(() => import('../actions/secrets.js'), 'secrets'));
}
