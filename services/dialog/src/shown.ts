import { hash } from 'node:crypto';

/** Digests of records by key, by file. */
type Digests = Map<string, Map<string, string>>;

/** Far more than one screen shows. */
const MAX_RECORDS = 1000;

/** What a conversation's screen was filled from: of each file, the records that the last turn to read it read. */
export class Shown {
  private readonly earlier: Digests = new Map();
  private readonly current: Digests = new Map();

  nextTurn(): void {
    for (const [file, digests] of this.current) this.earlier.set(file, digests);
    this.current.clear();
  }

  read(file: string, key: Buffer, record: Buffer): void {
    const digests = this.current.get(file) ?? new Map<string, string>();
    if (digests.size < MAX_RECORDS)
      this.current.set(file, digests.set(key.toString('latin1'), hash('sha256', record)));
  }

  /** The conversation's own change, or deletion, is no surprise to it. */
  stored(file: string, key: Buffer, record: Buffer | undefined): void {
    const name = key.toString('latin1');
    for (const digests of [this.earlier.get(file), this.current.get(file)])
      if (digests?.delete(name) && record) digests.set(name, hash('sha256', record));
  }

  differs(file: string, key: Buffer, record: Buffer): boolean {
    const digest = this.earlier.get(file)?.get(key.toString('latin1'));
    return digest !== undefined && digest !== hash('sha256', record);
  }
}
