// node dist/bench/security.js [casbin | prefix | mixed | http]
import { execFileSync } from 'node:child_process';

type Figures = Record<string, number>;

const decisions = (): Promise<typeof import('./security/decisions.js')> => import('./security/decisions.js');

const PARTS: Record<string, readonly [title: string, measure: () => Promise<Figures>]> = {
  casbin: ['In process, 10,000 generic profiles', async () => (await decisions()).againstCasbin()],
  prefix: ['In process, names that end in a star', async () => (await decisions()).scaling('prefix')],
  mixed: ['In process, every kind of wildcard', async () => (await decisions()).scaling('mixed')],
  http: ['Single checks over HTTP', async () => (await import('./security/http.js')).overHttp(__filename)],
};

async function main(name: string | undefined): Promise<void> {
  if (name === 'bare') return (await import('./security/http.js')).serveBare();
  if (name === undefined) {
    // Each part has a process, and so a heap, of its own.
    for (const part of Object.keys(PARTS))
      execFileSync(process.execPath, [__filename, part], { stdio: 'inherit' });
    return;
  }
  const [title, measure] = PARTS[name] ?? [];
  if (!measure) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}`);
  console.log(title);
  for (const [what, value] of Object.entries(await measure()))
    console.log(`  ${what.padEnd(42)}${value.toLocaleString('en', { maximumSignificantDigits: 3 })}`);
}

void main(process.argv[2]);
