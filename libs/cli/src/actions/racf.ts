import {
  deleteRealm,
  exportRealm,
  importUnload,
  listRealms,
  LOCAL_REALM,
  runCommands,
  type CommandsReply,
  type UnloadReply,
} from '#contracts';
import { decodeText, Diagnostics, looksLikeEbcdic, type Encoding } from '#model';
import { PRODUCT_TITLES, type ProductName } from '#saf';
import type { Command } from 'commander';
import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { columns } from '../columns';
import { connect } from '../connect';
import { readBytes, readTextFile } from '../files';
import { EXIT, Failure, note, print, printDiagnostics } from '../outcome';
import type { Printing } from './security';

interface DeckOptions extends Printing {
  readonly realm?: string;
  readonly dryRun?: boolean;
  readonly encoding?: Encoding;
  readonly set?: string[];
  readonly as?: string;
  readonly job?: string;
}

const FAILED = 8;

function runner(product: ProductName): (file: string | undefined, options: DeckOptions) => Promise<void> {
  return async (file, { realm, dryRun, set, as, job, encoding, json }) => {
    const client = connect();
    // Touching process.stdin would make a pipe non-blocking, and the read of a slow one fail.
    if (file === undefined && isatty(0)) note('Type the commands, then Ctrl-D.');
    const deck = readTextFile(file ?? '-', encoding);
    printDeck(
      await client.call(runCommands, { realm, product, deck, dryRun, symbols: set, as, job }),
      json,
      dryRun,
    );
  };
}

export const run = runner('racf');
export const runAcf2 = runner('acf2');
export const runTopSecret = runner('tss');

export function printDeck(reply: CommandsReply, json: boolean | undefined, dryRun?: boolean): void {
  print(json, reply, deckReport(reply, dryRun));
  if (reply.code >= FAILED) process.exitCode = EXIT.refused;
}

function deckReport(
  { realm, created, code, commands, changes, complete }: CommandsReply,
  dryRun = false,
): string {
  const lines = commands.flatMap(({ line, command, code: own, messages }) => [
    `${String(line).padStart(5)}  RC=${String(own).padEnd(2)}  ${command}`.trimEnd(),
    ...messages.map((message) => `              ${message}`.trimEnd()),
  ]);
  const failed = commands.filter((each) => each.code >= FAILED).map(({ line }) => line);
  const failures =
    failed.length > 0
      ? `; ${failed.length} failed, at line ${failed.slice(0, 20).join(', ')}${failed.length > 20 ? ', ...' : ''}`
      : '';
  lines.push(
    `${commands.filter(({ command }) => command !== '').length} command(s)${failures}. Highest return code ${code}.`,
  );
  if (!dryRun) return [...lines, ...(created ? [`Realm ${realm} is new.`] : [])].join('\n');
  if (!changes)
    return [
      ...lines,
      'This was a dry run: nothing has changed. Whose access would change is shown only under RACF.',
    ].join('\n');

  const rows = changes.map((each) => [
    ...[each.user, each.class, each.resource, each.before, each.after],
    [each.when && `WHEN(${each.when})`, each.pending && 'after a REFRESH'].filter(Boolean).join(', '),
  ]);
  return [
    ...lines,
    rows.length > 0
      ? `\n${columns(['USER', 'CLASS', 'RESOURCE', 'BEFORE', 'AFTER', ''], rows)}`
      : "Nobody's access would change.",
    ...(complete
      ? []
      : ['This list is not complete: there was too much to compare, or you may not review the whole realm.']),
    'This was a dry run: nothing has changed.',
  ].join('\n');
}

/** `racf` has options of the same names, and takes them first. */
export async function load(file: string, _own: unknown, command: Command): Promise<void> {
  const given = command.optsWithGlobals<
    DeckOptions & { readonly options?: string; readonly replace?: boolean }
  >();
  const { realm = realmFor(file), dryRun, replace, encoding, json } = given;
  const client = connect();
  const options = given.options === undefined ? undefined : readTextFile(given.options, encoding);
  const reply = await client.call(importUnload, {
    realm,
    name: file,
    unload: readUnload(file, encoding),
    options,
    replace,
    dryRun,
  });
  await printDiagnostics(reply.diagnostics);
  print(json, reply, unloadReport(reply, dryRun));
}

/** Never `local`: an import goes there only when told to. */
function realmFor(file: string): string {
  const name = basename(file)
    .toLowerCase()
    .replace(/\.[^.]*$/, '')
    .replace(/[^a-z0-9_-]+/g, '-')
    .replace(/^[_-]+/, '')
    .slice(0, 32);
  return name === '' || name === LOCAL_REALM ? 'unload' : name;
}

/**
 * An unload is single-byte text, so one that is not UTF-8 is read so, with a word to the user. A field of a
 * real one may hold zero bytes, which are read as blanks.
 */
function readUnload(file: string, encoding: Encoding | undefined): string {
  const bytes = readBytes(file);
  const diagnostics = new Diagnostics();
  const text = decodeText(file, bytes, diagnostics, encoding);
  if (text !== undefined) return text;
  const blank = looksLikeEbcdic(bytes) ? 0x40 : 0x20;
  const blanked = bytes.map((byte) => byte || blank);
  const plain = decodeText(file, blanked, new Diagnostics(), encoding);
  const single =
    plain ?? (encoding ? undefined : decodeText(file, blanked, new Diagnostics(), 'windows-1252'));
  if (single === undefined)
    throw new Failure('invalid-source', 'The unload could not be read as text.', {
      diagnostics: diagnostics.list(),
    });
  if (bytes.includes(0)) note(`${file} holds zero bytes, which are read as blanks.`);
  if (plain === undefined)
    note(`${file} is not UTF-8, and is read as windows-1252. If its names look wrong, give --encoding.`);
  return single;
}

function unloadReport(
  { realm, created, counts, unread, clashes, notes }: UnloadReply,
  dryRun = false,
): string {
  const say = (template: string): string =>
    template.replace(/\{(\w+)\}/g, (_, name: string) => String(counts[name]));
  const kept = Object.entries(unread).map(([type, count]) => `${type} (${count})`);
  const rows = clashes.map((each) => [each.class, each.name, each.resolution, each.why]);
  return [
    `${dryRun ? 'Would import' : 'Imported'} into ${created ? 'the new ' : ''}realm ${realm}:`,
    say('  {groups} groups, {users} users, {connections} connections'),
    say(
      '  users: {special} SPECIAL, {operations} OPERATIONS, {protected} PROTECTED, {restricted} RESTRICTED, {revoked} revoked',
    ),
    say('  {dataSets} data set profiles ({genericDataSets} generic), with {dataSetEntries} access entries'),
    say(
      '  {resources} general profiles ({genericResources} generic) in {classes} classes, with {resourceEntries} access entries',
    ),
    say(
      '  {conditionalEntries} conditional entries; {orphanEntries} entries name ids that the unload does not define',
    ),
    ...(kept.length > 0 ? [`Records kept unread, by type: ${kept.join(', ')}.`] : []),
    ...(rows.length > 0
      ? [
          `${rows.length} clash(es) with what the realm held:`,
          columns(['CLASS', 'NAME', 'EXISTING', ''], rows),
        ]
      : []),
    ...notes,
    ...(realm === LOCAL_REALM || dryRun ? [] : [`Give --realm ${realm} to study it.`]),
  ].join('\n');
}

export async function unloadDeck(_own: unknown, command: Command): Promise<void> {
  const { realm = LOCAL_REALM, json } = command.optsWithGlobals<DeckOptions>();
  const reply = await connect().call(exportRealm, { realm });
  print(json, reply, reply.deck.trimEnd());
}

export async function realms({ json }: Printing): Promise<void> {
  const { realms: found } = await connect().call(listRealms, {});
  const rows = found.map((each) => [
    each.realm,
    each.users,
    each.groups,
    each.profiles,
    each.creator,
    each.created,
    PRODUCT_TITLES[each.product],
  ]);
  print(
    json,
    found,
    columns(['REALM', 'USERS', 'GROUPS', 'PROFILES', 'CREATOR', 'CREATED', 'PRODUCT'], rows),
  );
}

export async function dropRealm(realm: string, { json }: Printing): Promise<void> {
  const reply = await connect().call(deleteRealm, { realm });
  print(json, reply, `Deleted realm ${reply.realm}.`);
}
