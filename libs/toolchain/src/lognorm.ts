import { delimiter, join } from 'node:path';
import type { Browser } from './chromium';
import { unpacked } from './debian';
import { installAdvice, MissingTool, onPath, type Progress } from './find';
import { withArchitectures } from './gnucobol';

/** rsyslog's parser, with which the tests read CEF back. Pacworks itself does not need it. */
export async function findLognormalizer(progress: Progress): Promise<Browser> {
  const installed = onPath('lognormalizer');
  if (installed) return { executable: installed, environment: {} };
  try {
    const root = await unpacked('lognorm', ['liblognorm-utils'], progress);
    const libraries = withArchitectures(join(root, 'usr/lib'), join(root, 'lib'));
    return {
      executable: join(root, 'usr/bin/lognormalizer'),
      environment: { LD_LIBRARY_PATH: libraries.join(delimiter) },
    };
  } catch (error) {
    throw new MissingTool(
      `lognormalizer is not installed, and cannot be fetched (${(error as Error).message.trim()}). ${installAdvice('liblognorm-utils')}`,
    );
  }
}
