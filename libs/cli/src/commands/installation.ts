import type { Command } from 'commander';
import { command, lazy } from './common';

export function addInstallationCommands(program: Command): void {
  command(program, 'demo', 'start a system of its own, show the main job from end to end, and stop', 'demo')
    .option('--out <dir>', 'the folder for the COBOL and what it writes', '.pacworks/demo')
    .action(lazy(() => import('../actions/demo.js'), 'demo'));
}
