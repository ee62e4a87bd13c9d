// node dist/bench/acf2.js: converts and compares a site, and one ten times its size, each in a process of its own.
// With a number, it prints a site of that size.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { COMMAND } from './support/command';
import { median } from './support/timing';

const ROUNDS = 3;
const IN_DEPARTMENT = 25;
const IN_BRANCH = 500;

/** The same numbers at every run. */
function randomNumbers(): (below: number) => number {
  let state = 46;
  return (below) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/**
 * As many rule sets as logonids. Of ten sets, seven are for data sets, one is behind a NEXTKEY, and two are for
 * resources. Masks take one logonid, a department, a function in a branch, a branch, a function everywhere, or everyone.
 */
function siteOf(size: number): string {
  const random = randomNumbers();
  const digits = (number: number, width: number): string => String(number).padStart(width, '0');
  const uidOf = (user: number): string =>
    `B${digits(Math.floor(user / IN_BRANCH), 2)}D${digits(Math.floor((user % IN_BRANCH) / IN_DEPARTMENT), 2)}F${user % 8}U${digits(user, 6)}`;
  const lines = ['SET CONTROL(GSO)', 'INSERT FDR UID(BRANCH/3 DEPT/3 FUNCTION/2 LID/8)', 'SET LID'];
  for (let user = 0; user < size; user += 1) {
    const uid = uidOf(user);
    const privilege = ['SECURITY ACCOUNT', 'NON-CNCL', 'READALL', 'AUDIT', 'SUSPEND'][user % 200] ?? '';
    lines.push(
      `INSERT ${uid.slice(8)} BRANCH(${uid.slice(0, 3)}) DEPT(${uid.slice(3, 6)}) FUNCTION(${uid.slice(6, 8)}) CICS ${privilege}`,
    );
  }
  for (let set = 0; set < size; set += 1) {
    const uid = uidOf(random(size));
    const [one, department, branch] = [uid, uid.slice(0, 6), uid.slice(0, 3)].map(
      (mask) => `UID(${mask})`,
    ) as [string, string, string];
    const [team, everywhere] = [`UID(${uid.slice(0, 3)}***F${random(8)})`, `UID(******F${random(8)})`];
    const key = `K${digits(set, 6)}`;
    if (set % 10 < 7) {
      lines.push(
        `$KEY(${key})`,
        ` PARM**.DATA ${team} R(A)`,
        ` PARMS.- ${one} R(A) W(L) A(L)`,
        ` PROD.- ${department}`,
        ` PROD.- ${team} R(A) W(A)`,
        ` ****.LOAD ${everywhere} E(A)`,
        ...(set % 50 === 1
          ? [
              ` LOG ${department} W(A)`,
              ` PAY ${branch} PGM(PAY${set % 7}) LIB('SYS1.PAY') R(A) W(A)`,
              ` PAY ${team} SOURCE(T1) R(A)`,
            ]
          : []),
        ` - ${branch} R(A)`,
        ` - UID(*)${set % 10 === 6 ? ` NEXTKEY(K${digits(set + 1, 6)})` : ''}`,
      );
    } else if (set % 10 === 7)
      lines.push(
        `$KEY(${key}) $PREFIX(K${digits(set - 1, 6)})`,
        ` TEST.- ${everywhere} R(A)`,
        ` T***.OUT UID(*) R(A)`,
      );
    else if (set % 10 === 8)
      lines.push(`$KEY(${key}*) TYPE(CKC)`, ` ${team} ALLOW`, ` ${one} LOG`, ' UID(*) PREVENT');
    else
      lines.push(
        `$KEY(${key}) TYPE(FAC)`,
        ` ADMIN.- ${department} SERVICE(READ,UPDATE) ALLOW`,
        ` VIEW- ${everywhere} SERVICE(READ) ALLOW`,
        ` - ${one} SERVICE(ALL) LOG`,
      );
  }
  return lines.join('\n');
}

interface Run {
  readonly seconds: number;
  /** Of the processor, which other work on the machine disturbs less. */
  readonly busy: number;
  readonly megabytes: number;
  readonly report: { counts: Record<string, number>; widened: number; narrowed: number };
}

/** The whole command, from reading the file to writing the deck and the report. */
function run(folder: string, size: number): Run {
  const [peak, report] = [join(folder, 'peak'), join(folder, 'report.json')];
  const started = performance.now();
  const words = [
    'acf2',
    'convert',
    join(folder, `${size}.acf`),
    '--out',
    join(folder, 'deck'),
    '--json',
    '--report',
    report,
  ];
  const { status, stderr } = spawnSync(process.execPath, ['--require', __filename, COMMAND, ...words], {
    env: { ...process.env, PEAK_FILE: peak },
  });
  // The site has entries that widen, so the status is 1.
  if (status !== 1 || stderr.includes('pacworks:'))
    throw new Error(`The conversion failed: ${stderr.toString()}`);
  const seconds = (performance.now() - started) / 1000;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(
    readFileSync(peak, 'utf8'),
  ) as NodeJS.ResourceUsage;
  return {
    seconds,
    busy: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
    report: JSON.parse(readFileSync(report, 'utf8')) as Run['report'],
  };
}

function main(): void {
  const folder = mkdtempSync(join(tmpdir(), 'pacworks-bench-'));
  try {
    const sizes = [1000, 10_000];
    for (const size of sizes) writeFileSync(join(folder, `${size}.acf`), siteOf(size));
    const rounds = Array.from({ length: ROUNDS }, () => sizes.map((size) => run(folder, size)));
    const [small, large] = sizes.map((size, at) => {
      const runs = rounds.flatMap((round) => round[at] ?? []);
      const [seconds, busy, megabytes] = [
        median(runs.map((each) => each.seconds)),
        median(runs.map((each) => each.busy)),
        Math.max(...runs.map((each) => each.megabytes)),
      ];
      const { counts, widened, narrowed } = runs[0]?.report ?? {};
      console.log(
        `${size} rule sets and logonids: ${seconds.toFixed(1)} s, ${busy.toFixed(1)} s of processor, at most ${megabytes.toFixed(0)} MB`,
      );
      console.log(`  ${JSON.stringify({ ...counts, widened, narrowed })}`);
      return { seconds, busy };
    });
    const ratio = (what: 'seconds' | 'busy'): string =>
      ((large?.[what] ?? 0) / (small?.[what] ?? 1)).toFixed(1);
    console.log(
      `Ten times the site takes ${ratio('seconds')} times as long, and ${ratio('busy')} times the processor.`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { PEAK_FILE } = process.env;
if (PEAK_FILE !== undefined)
  process.on('exit', () => writeFileSync(PEAK_FILE, JSON.stringify(process.resourceUsage())));
else if (process.argv[2] !== undefined) console.log(siteOf(Number(process.argv[2])));
else main();
