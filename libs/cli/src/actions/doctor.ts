import { SERVICE_NAMES } from '#contracts';
import { adminFiles } from '#host';
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { attempt, ok, type Finding } from '../doctor/finding';
import { folderFindings } from '../doctor/folder';
import { buildFindings, toolFindings } from '../doctor/machine';
import { runningFindings } from '../doctor/running';
import { serviceFindings } from '../doctor/service';
import { defaultDataFolder, findSystem, recall, type Credentials } from '../home';
import { EXIT, print, wrongUsage } from '../outcome';

interface DoctorOptions {
  readonly data?: string;
  readonly service?: string;
  readonly json?: boolean;
}

const NO_HOME = 'Set HOME, or else PACWORKS_HOME and PACWORKS_CACHE, to folders that you can use.';

function systemOf(data: string | undefined): Credentials | undefined {
  if (data === undefined) return findSystem();
  const { summary } = adminFiles(data);
  return existsSync(summary) ? (JSON.parse(readFileSync(summary, 'utf8')) as Credentials) : undefined;
}

async function examine({ data, service }: DoctorOptions): Promise<Finding[]> {
  if (service !== undefined) {
    const name = SERVICE_NAMES.find((each) => each === service);
    if (!name)
      throw wrongUsage(`There is no service ${service}. The services are ${SERVICE_NAMES.join(', ')}.`);
    if (data !== undefined) throw wrongUsage('A service has no data folder: give --service or --data.');
    return [...buildFindings(), ...(await serviceFindings(name))];
  }
  return [
    ...(await attempt('tools', NO_HOME, toolFindings)),
    ...buildFindings(),
    ...(await attempt('data folder', NO_HOME, () =>
      folderFindings(resolve(data ?? recall('local')?.folder ?? defaultDataFolder())),
    )),
    ...(await attempt('system', 'Set PACWORKS_URL and PACWORKS_TOKEN, without --data.', () => {
      const system = systemOf(data);
      return system ? runningFindings(system) : [ok('system', 'None is known to be running.')];
    })),
  ];
}

export async function doctor(options: DoctorOptions): Promise<void> {
  const findings = await examine(options);
  const healthy = findings.every(({ status }) => status !== 'wrong');
  const lines = findings.flatMap(({ status, check, message, remedy }) => [
    `${(status === 'ok' ? status : status.toUpperCase()).padEnd(9)}${check.padEnd(14)}${message}`,
    ...(remedy ? [' '.repeat(23) + remedy] : []),
  ]);
  print(options.json, { healthy, findings }, lines.join('\n'));
  if (!healthy) process.exitCode = EXIT.refused;
}
