import type { Collection } from '#contracts';
import { Option, type Command } from 'commander';
import { command, family, lazy, options, wholeNumber } from './common';
import { choice, csv, several } from './repository-options';

const objects = (): Promise<typeof import('../actions/dsms-objects.js')> =>
  import('../actions/dsms-objects.js');
const dsms = (): Promise<typeof import('../actions/dsms.js')> => import('../actions/dsms.js');

/** The options of DSMS's sign-on. */
export function scoped(each: Command): Command {
  return each
    .option('--product <code>', 'another product than your default one')
    .option('--subsidiary <code>', 'another subsidiary than your default one')
    .addOption(options.json());
}

const EXAMPLES: Readonly<
  Record<Collection, Readonly<Record<'name' | 'id' | 'create' | 'update' | 'line', string>>>
> = {
  changes: {
    name: 'change',
    id: '1',
    create: "--title 'Widen the amount' type=I",
    update: 'status=PD',
    line: "keywords keywords='AMOUNT CARD'",
  },
  events: {
    name: 'event',
    id: '1',
    create: "--title 'Totals overflow' reference=T-1042",
    update: 'change=1',
    line: 'nativeKeywords keywords=OVERFLOW',
  },
  sites: {
    name: 'site',
    id: "'BANK*001'",
    create: 'code=BANK subCode=001 region=HQ name=Bank telephone=555',
    update: 'status=C',
    line: 'suppliers line=10 user=ADMIN',
  },
  queries: {
    name: 'dsms query',
    id: 'E:OPEN',
    create: 'type=E code=OPEN values=PP/',
    update: 'mark=V',
    line: "criteria field=status 'criteria==$1'",
  },
  reports: {
    name: 'dsms report',
    id: 'E:LIST',
    create: 'type=E code=LIST',
    update: 'pageLines=66',
    line: 'contents field=number places=R01:1 sort=1A',
  },
};

/** What sites, events, changes, queries and reports have in common. */
export function addObjectCommands(parent: Command, collection: Collection): void {
  const { name, id, ...example } = EXAMPLES[collection];
  const numbered = collection === 'changes' || collection === 'events';
  const owned = collection === 'queries' || collection === 'reports';
  const add = (
    usage: string,
    description: string,
    words: string,
    action: keyof Awaited<ReturnType<typeof objects>>,
  ): Command =>
    scoped(command(parent, usage, description, `${name} ${usage.replace(/ .*/, '')} ${words}`.trim())).action(
      (...given: unknown[]) => lazy(objects, action)(collection, ...given),
    );
  const create = add(
    'create [field=value...]',
    `create one; dsms fields ${collection} lists the fields`,
    example.create,
    'create',
  );
  const show = add('show <id>', 'its definition and its lines', id, 'show').option(
    '--part <part>',
    'only one part, such as story',
  );
  add(
    'update <id> <field=value...>',
    'change fields; field= blanks one',
    `${id} ${example.update}`,
    'update',
  ).option(
    '--edition <n>',
    'refuse if the definition has changed since show gave this edition',
    wholeNumber(Number.MAX_SAFE_INTEGER),
  );
  const list = add('list', `list ${collection}`, '', 'list')
    .option('--from <start>', 'where the list starts, in its order')
    .option('--limit <n>', 'at most this many', wholeNumber(Number.MAX_SAFE_INTEGER))
    .addOption(csv());
  add(
    'line <id> <part> [field=value...]',
    'write one line of a part',
    `${id} ${example.line}`,
    'line',
  ).option('--delete', 'delete the line with that key');
  if (owned) for (const each of [create, show, list]) each.option('--owner <user>', "another user's");
  else {
    list.option(
      '--by <order>',
      numbered
        ? 'number, date, external; for events also site, change, reference'
        : 'number, which is the code, or name',
    );
    add(
      'text <id> <part> [file]',
      'replace a text with a file, or copy lines into it',
      `${id} ${{ changes: 'description', events: 'nativeDescription', sites: 'comments' }[collection]} notes.txt`,
      'text',
    )
      .option('--copy <source>', "such as 'E 9813 FT 150 270'")
      .option('--propose', 'show what --copy would write')
      .option('--language <code>', "of a change's description")
      .addOption(options.encoding());
  }
  if (!numbered) {
    create.option('--like <id>', 'start from a copy of this one');
    add('delete <id>', 'delete it', id, 'remove');
    if (!owned) list.option('--everywhere', 'of every subsidiary');
    return;
  }
  create.option('--title <text>', 'its short description');
  list
    .option('--current', 'only those that are not closed')
    .option('--external <reference>', 'DATABASE/PRODUCT, and for events /SUBSIDIARY');
  if (collection === 'events')
    list.option('--site <site>', 'SITE or SITE*001').option('--change <n>', 'those that name this change');
  add('close <number>', 'give it today as its date closed', id, 'close').option(
    '--status <code>',
    'and this status',
  );
  add('reopen <number>', 'blank its date closed', id, 'reopen').option(
    '--status <code>',
    'and give it this status',
  );
}

export function addDsmsCommands(program: Command): void {
  const parent = family(
    program,
    'dsms',
    "DSMS's tables, users, keywords, queries, reports and batch procedures",
    'dsms table TST',
  );
  const add = (
    usage: string,
    description: string,
    example: string,
    action: keyof Awaited<ReturnType<typeof dsms>>,
    under = parent,
  ): Command => scoped(command(under, usage, description, `dsms ${example}`)).action(lazy(dsms, action));
  add(
    'fields [form]',
    'your levels and the forms, or the fields of one',
    'fields changes.elements',
    'fields',
  );
  add(
    'table <table> [field=value...]',
    'list a table, or write one row',
    'table TST type=C code=OK label=Tested',
    'table',
  )
    .option('--delete', 'delete the row; with language=, only that label')
    .option('--language <code>', 'list the labels in this language')
    .option('--unflagged', 'list only rows with no deletion flag')
    .addOption(csv());
  add(
    'user <user> [field=value...]',
    'define a DSMS user, with fields of tables TUD and TUG',
    'user ALICE general=3 changes=5',
    'user',
  );
  add(
    'keyword <thesaurus> [field=value...]',
    'list thesaurus C, E or T, or write a keyword',
    'keyword C word=ABORT principal=ABEND',
    'keyword',
  )
    .option('--delete', 'delete the keyword')
    .addOption(new Option('--list <which>', 'which keywords').choices(['all', 'alone', 'families']))
    .option('--from <word>', 'where the list starts')
    .option('--language <code>', 'of thesaurus C');
  add(
    'search [word...]',
    'find changes and events by keyword; field=value filters them',
    'search ABORT status=AP',
    'search',
  )
    .addOption(
      new Option('--thesaurus <letter>', 'C and T together by default').choices(['C', 'E', 'T', '*']),
    )
    .option('--any', 'any of the words, and not all')
    .option('--literal', 'leave synonyms out')
    .option('--current', 'only what is not closed')
    .option('--from <n>', 'the highest number listed')
    .option('--language <code>', 'of thesaurus C')
    .addOption(
      new Option('--last <what>', 'show the last result, or run that search again').choices([
        'show',
        'rerun',
      ]),
    );
  add('journal', 'every DSMS update, newest first', 'journal --screen C --key 000001', 'journal')
    .option('--user <user>', 'only by this user')
    .option('--action <letter>', 'C, M or D')
    .option('--screen <code>', 'S, E, C, Q, R, LGK or a table')
    .option('--key <key>', 'only of this object or row')
    .option('--from <time>', 'from this time, in UTC')
    .option('--to <time>', 'up to this time')
    .option('--limit <n>', 'at most this many', wholeNumber(Number.MAX_SAFE_INTEGER))
    .addOption(csv());
  command(parent, 'batch', 'run a deck of DPRT or DUPD', 'dsms batch DUPD changes.txt')
    .addArgument(choice('<procedure>', ['DPRT', 'DUPD']))
    .argument('<deck>')
    .option('--dry-run', 'check the deck, and store nothing')
    .addOption(options.encoding())
    .addOption(options.json())
    .action(lazy(dsms, 'batch'));

  const query = family(
    parent,
    'query',
    'select sites, events or changes',
    'dsms query run E --file open.txt',
  );
  add(
    'run <query>',
    'run a stored query such as E:OPEN, or criteria on S, E or C',
    "query run E --where 'status =PP' --csv",
    'run',
    query,
  )
    .option('--file <file>', 'criteria: a field and its terms on each line')
    .option('--where <line...>', 'lines of criteria')
    .option('--report <code>', 'the report that prints the result')
    .addOption(several('--columns <fields>', 'the fields to print, in place of a report'))
    .option('--values <values>', 'the parameters, such as /S/A/')
    .option('--delimiter <sign>', "in place of '")
    .option('--symbol <sign>', 'in place of $')
    .option('--separator <sign>', 'in place of /')
    .option('--owner <user>', 'of the query and the report')
    .option('--limit <n>', 'only the first, by key', wholeNumber(50_000))
    .addOption(options.encoding())
    .addOption(csv());
  add('job', 'run your queries that have mark V or W', 'query job', 'job', query);
  addObjectCommands(query, 'queries');
  addObjectCommands(
    family(parent, 'report', 'the layouts in which queries print', 'dsms report list'),
    'reports',
  );
}
