import { join } from 'node:path';
import { cacheFolder, installAdvice, isExecutable, onPath } from './find';

export interface PresentTool {
  /** Absent if the tool is missing. */
  readonly path?: string;
  /** Whether `pacworks tools` can get it. */
  readonly fetchable: boolean;
  readonly advice: string;
}

/** What is on this machine already. Nothing is fetched. */
export function presentTools(): Record<'nats-server' | 'cobc' | 'cc', PresentTool> {
  const cached = (path: string): string | undefined => [join(cacheFolder(), path)].find(isExecutable);
  const apt = onPath('apt-get') !== undefined && onPath('dpkg') !== undefined;
  const cc = onPath('gcc') ?? onPath('cc') ?? onPath('clang');
  return {
    'nats-server': {
      path:
        onPath('nats-server', ['/usr/sbin', '/usr/local/sbin']) ?? cached('nats-server/usr/sbin/nats-server'),
      fetchable: apt,
      advice: installAdvice('nats-server'),
    },
    cobc: {
      path: onPath('cobc') ?? cached('gnucobol/usr/bin/cobc'),
      fetchable: apt && cc !== undefined,
      advice: installAdvice('gnucobol'),
    },
    cc: { path: cc, fetchable: false, advice: installAdvice('gcc') },
  };
}
