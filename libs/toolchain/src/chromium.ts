import { readdirSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { unpacked } from './debian';
import { installAdvice, MissingTool, onPath, type Progress } from './find';
import { withArchitectures } from './gnucobol';

export interface Browser {
  readonly executable: string;
  readonly environment: Readonly<Record<string, string>>;
}

/** The browser that the tests of the terminal page drive. Pacworks itself needs none. */
export async function findChromium(progress: Progress): Promise<Browser> {
  const installed = onPath('chromium') ?? onPath('chromium-browser');
  if (installed) return { executable: installed, environment: {} };
  try {
    const root = await unpacked('chromium', ['chromium'], progress, /^(lib|chromium-common$)/);
    const fonts = await unpacked('dejavu', ['fonts-dejavu-core'], progress, /^fonts-dejavu/);
    const configuration = join(fonts, 'fonts.conf');
    const cache = join(fonts, 'cache').replaceAll('&', '&amp;').replaceAll('<', '&lt;');
    const settings = `<dir prefix="relative">usr/share/fonts</dir><cachedir>${cache}</cachedir>`;
    await writeFile(configuration, `<fontconfig>${settings}</fontconfig>\n`);
    // Some libraries, such as PulseAudio's, keep their own in a folder beside them.
    const libraries = withArchitectures(join(root, 'usr/lib'), join(root, 'lib')).flatMap((folder) => [
      folder,
      ...readdirSync(folder).flatMap((name) =>
        ['pulseaudio', 'nss'].includes(name) ? join(folder, name) : [],
      ),
    ]);
    return {
      executable: join(root, 'usr/lib/chromium/chromium'),
      environment: { LD_LIBRARY_PATH: libraries.join(delimiter), FONTCONFIG_FILE: configuration },
    };
  } catch (error) {
    throw new MissingTool(
      `Chromium is not installed, and cannot be fetched (${(error as Error).message.trim()}). ${installAdvice('chromium')}`,
    );
  }
}
