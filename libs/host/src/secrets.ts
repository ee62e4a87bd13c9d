import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Replaces a file whole or not at all, readable only by its owner. */
export function writePrivate(file: string, text: string): void {
  writeFileSync(`${file}.new`, text, { mode: 0o600, flush: true });
  renameSync(`${file}.new`, file);
}

/** The data folder's passwords for PostgreSQL and NATS, each made when first asked for. */
export class Secrets {
  private readonly file: string;
  private readonly known: Record<string, string>;

  constructor(folder: string) {
    this.file = join(folder, 'secrets.json');
    this.known = existsSync(this.file)
      ? (JSON.parse(readFileSync(this.file, 'utf8')) as Record<string, string>)
      : {};
  }

  of(server: 'postgres' | 'nats', user: string): string {
    const name = `${server}/${user}`;
    const known = this.known[name];
    if (known !== undefined) return known;
    const made = (this.known[name] = randomBytes(24).toString('hex'));
    writePrivate(this.file, `${JSON.stringify(this.known, null, 2)}\n`);
    return made;
  }
}
