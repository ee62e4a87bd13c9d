import { Library } from '#import';
import { decodeText, Diagnostics } from '#model';
import { sortOf, tokenize } from '#reader';
import { pacworks, succeed, temporaryFolder } from '#testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { measure } from './support';

/** A folder of other people's COBOL, which is not part of the project. */
const collection = process.env.PACWORKS_COBOL_COLLECTION;

const textOf = (path: string) =>
  decodeText(path, readFileSync(path), new Diagnostics(), 'windows-1252') ?? '';

(collection ? it : it.skip)(
  'agrees with GnuCOBOL on a collection, and gives it back',
  async () => {
    const work = temporaryFolder();
    const imported = await pacworks([
      'import',
      collection!,
      '--encoding',
      'windows-1252',
      '--out',
      join(work, 'all.yaml'),
      '--json',
    ]);
    await succeed(['build', join(work, 'all.yaml'), '--out', work]);
    const counts: Record<string, number> = {};
    const count = (what: string, by = 1) => (counts[what] = (counts[what] ?? 0) + by);
    const faults: string[] = [];
    const notes: string[] = [];
    const lines = (text: string) =>
      text
        .trimEnd()
        .split('\n')
        .map((line) => line.trimEnd());

    const { files } = JSON.parse(imported.stdout);
    const library = new Library(files.map(({ file }) => ({ name: file, text: textOf(file) })));
    for (const { file, as, type, code } of files) {
      count(`${type ?? 'file'} ${as}`);
      const text = textOf(file);
      const built = type === 'P' ? join(work, `${code}.cbl`) : join(work, 'copy', `${code}.cpy`);
      if (
        type === 'P' &&
        as === 'source' &&
        lines(readFileSync(built, 'utf8')).join('\n') !== lines(text).join('\n')
      )
        faults.push(`${file}: regenerated differently`);
      if (as === 'duplicate' || sortOf(tokenize({ name: file, text }, new Diagnostics()).tokens) !== 'data')
        continue;
      const records = library.read({ name: file, text }, new Diagnostics())?.records;
      const measured = await measure(file, records);
      count(typeof measured === 'string' ? `GnuCOBOL refuses, ${as}` : 'GnuCOBOL accepts');
      if (typeof measured === 'string') notes.push(`${file}: ${measured}`);
      else if (!records) faults.push(`${file}: refused`);
      else {
        count('items compared', measured.ours.length);
        const again = await measure(built, records);
        const at = measured.ours.findIndex(
          (item, index) => JSON.stringify(item) !== JSON.stringify(measured.theirs[index]),
        );
        if (at >= 0) faults.push(`${file}: ${JSON.stringify([measured.ours[at], measured.theirs[at]])}`);
        if (JSON.stringify(again) !== JSON.stringify(measured))
          faults.push(`${file}: other bytes after import and build`);
      }
    }
    process.stderr.write(`${notes.join('\n')}\n${JSON.stringify(counts, null, 1)}\n`);
    expect(faults).toEqual([]);
    expect(counts['items compared']).toBeGreaterThan(0);
  },
  3_600_000,
);
