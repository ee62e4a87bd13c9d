import { join } from 'node:path';
import { unpacked } from './debian';
import { installAdvice, MissingTool, onPath, type Progress } from './find';

export async function findNatsServer(progress: Progress): Promise<string> {
  const installed = onPath('nats-server', ['/usr/sbin', '/usr/local/sbin']);
  if (installed) return installed;
  try {
    return join(await unpacked('nats-server', ['nats-server'], progress), 'usr/sbin/nats-server');
  } catch (error) {
    throw new MissingTool(
      `nats-server is not installed, and cannot be fetched (${(error as Error).message.trim()}). ${installAdvice('nats-server')}`,
    );
  }
}
