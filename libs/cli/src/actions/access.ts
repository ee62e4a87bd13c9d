import {
  checkAccess,
  userReach,
  whoCanReach,
  type AccessCheck,
  type Reached,
  type ReachPage,
  type WhoRequest,
} from '#contracts';
import type { Command } from 'commander';
import { columns } from '../columns';
import { connect } from '../connect';
import { print, wrongUsage } from '../outcome';
import type { Printing } from './security';

interface InRealm extends Printing {
  readonly realm?: string;
}

interface CheckOptions extends InRealm, Pick<AccessCheck, 'group' | 'volume' | 'started' | 'fast'> {
  readonly when?: readonly string[];
  readonly log: boolean;
}

const VERDICTS: Readonly<Record<number, string>> = { 0: 'Allowed', 4: 'No decision', 8: 'Denied' };

export async function access(
  user: string,
  className: string,
  resource: string,
  level: string,
  { realm, json, log, when = [], ...others }: CheckOptions,
): Promise<void> {
  const circumstances = when.map((each) => {
    const [, kind, value] = /^(\w+)=(.+)$/.exec(each) ?? [];
    if (kind === undefined) throw wrongUsage('--when takes KIND=VALUE, such as program=PAYRUN.');
    return [kind.toLowerCase(), value] as const;
  });
  const check = {
    ...others,
    user,
    class: className,
    resource,
    access: level.toUpperCase(),
    when: Object.fromEntries(circumstances),
  };
  const { results } = await connect().call(checkAccess, { realm, log, checks: [check] });
  for (const result of results) {
    const text = `${VERDICTS[result.saf] ?? ''} (${result.codes}, step ${result.step}). ${result.why}`;
    print(json, result, result.message ? `${text}\n${result.message}` : text);
  }
}

interface ReviewOptions extends InRealm {
  readonly access?: string;
  readonly volume?: string;
  readonly class?: string;
}

/** `racf` has options of the same names, and takes them first. */
function reviewOptions(command: Command): Omit<ReviewOptions, 'access'> & Pick<WhoRequest, 'access'> {
  const given = command.optsWithGlobals<ReviewOptions>();
  return { ...given, access: given.access?.toUpperCase() as WhoRequest['access'] };
}

async function gathered(pages: AsyncIterable<ReachPage>): Promise<Reached[]> {
  const all: Reached[] = [];
  for await (const page of pages) all.push(...page.access);
  return all;
}

function levelOf({ access: level, when, revoked }: Reached): string {
  return [level, when && `WHEN(${when})`, revoked && '(revoked)'].filter(Boolean).join(' ');
}

export async function who(
  className: string,
  resource: string,
  _own: unknown,
  command: Command,
): Promise<void> {
  const { realm, access: least, volume, json } = reviewOptions(command);
  const found = await gathered(
    connect().pages(whoCanReach, { realm, class: className, resource, volume, access: least }),
  );
  const rows = found.map((each) => [each.user, levelOf(each), each.why]);
  print(json, found, rows.length > 0 ? columns(['USER', 'ACCESS', 'WHY'], rows) : 'Nobody can.');
}

export async function reach(user: string, _own: unknown, command: Command): Promise<void> {
  const { realm, access: least, class: className, json } = reviewOptions(command);
  const found = await gathered(connect().pages(userReach, { realm, user, class: className, access: least }));
  const rows = found.map((each) => [each.class, each.resource, levelOf(each), each.why]);
  print(
    json,
    found,
    rows.length > 0
      ? columns(['CLASS', 'RESOURCE', 'ACCESS', 'WHY'], rows)
      : 'Nothing that a profile covers.',
  );
}
