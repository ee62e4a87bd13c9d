import { formatListing, NO_MARGINS, printClassic, type PrintedLine } from '#cobol';
import type { Dictionary, Screen } from '#model';
import type { Window } from '#windows';
import type { Stamp } from '../data/constants';
import type { Resolver } from '../layout/resolver';
import { expandMacros } from '../macros/expand';
import { MARGINS } from '../program/options';
import { sourceMapOf, type SourceMap } from '../source-map';
import { HELP_SUFFIX, settle } from './definition';
import { helpLayout, helpProgram } from './help';
import { filesOf } from './io';
import { layOut, Layout } from './layout';
import { printMap } from './map';
import { byKey, screenMessages, type MessageRecord } from './messages';
import { monitorProgram } from './monitor';
import { screenProgram } from './screen-program';
import { resolveAccesses, type FileLayout } from './segments';
import { asProgram, Unit } from './unit';
import { resolveWindows, type ScreenWindow } from './windows';

export type { FileLayout } from './segments';

/** A dialogue, ready to be compiled and run. */
export interface DialogBundle {
  /** The monitor first. */
  readonly programs: readonly {
    readonly name: string;
    readonly transaction: string;
    readonly text: string;
    readonly map: SourceMap;
  }[];
  readonly maps: readonly string[];
  readonly files: readonly FileLayout[];
  readonly messageFile: string;
  readonly saveFile: string;
  readonly messages: readonly string[];
  readonly windows: readonly Window[];
}

/** The dialogues that have a first screen, their screens, and whatever is asked for by name, each with its messages or map. */
export function onlineTargets({ dialogs, screens }: Dictionary, asked: readonly string[]): string[] {
  const named = new Set(asked.map((code) => code.toUpperCase().replace(/^O:/, '')));
  return [...dialogs.keys(), ...screens.keys()]
    .filter((code) => named.has(code) || dialogs.get(code.slice(0, 2))?.first !== undefined)
    .flatMap((code) => [code, code + (code.length === 2 ? '.MSG' : '.MAP')]);
}

function unitOf(
  own: Screen,
  resolver: Resolver,
  stamp: Stamp | undefined,
  variant?: 'linux',
): Unit | undefined {
  const settled = settle(own, resolver, variant);
  if (!settled) return undefined;
  const decimalPoint = settled.decimalPoint ?? resolver.dictionary.defaults.get('')?.decimalPoint;
  const isHelp = settled.suffix === HELP_SUFFIX;
  const helpPage = { lines: 24, columns: 80, keys: [], screenHelp: undefined, fieldHelp: undefined };
  const screen = { ...settled, decimalPoint, ...(isHelp ? helpPage : {}) };
  const layout =
    screen.suffix === '' ? new Layout([], [], 0) : isHelp ? helpLayout(screen) : layOut(screen, resolver);
  const program = expandMacros(asProgram(screen), resolver.dictionary, resolver.diagnostics);
  return (
    program && new Unit(screen, layout, resolveAccesses(screen, layout, resolver), program, resolver, stamp)
  );
}

function printUnit(
  unit: Unit,
  windows: readonly ScreenWindow[],
): { lines: PrintedLine[]; text: string } | undefined {
  const { suffix } = unit.screen;
  const errorsBefore = unit.diagnostics.errorsRaised;
  const tree =
    suffix === ''
      ? monitorProgram(unit)
      : suffix === HELP_SUFFIX
        ? helpProgram(unit)
        : screenProgram(unit, windows);
  if (unit.diagnostics.errorsRaised > errorsBefore) return undefined;
  const lines = printClassic(tree);
  return { lines, text: formatListing(lines, MARGINS[unit.options.numbering]) };
}

function screensOf(dialog: string, { screens }: Dictionary): Screen[] {
  return [...screens.keys()].flatMap((code) => (code.startsWith(dialog) && screens.get(code)) || []);
}

function messagesOf(units: readonly Unit[]): MessageRecord[] {
  return units
    .filter(({ screen }) => screen.suffix !== '' && screen.suffix !== HELP_SUFFIX)
    .flatMap(({ screen, layout, accesses, stamp, diagnostics }) =>
      screenMessages(screen, layout, accesses, stamp?.library ?? '', diagnostics),
    )
    .sort(byKey);
}

/** One target: a monitor, a screen program, `code.MAP` or `code.MSG`. */
export function printOnline(
  target: string,
  resolver: Resolver,
  stamp: Stamp | undefined,
): { lines: PrintedLine[]; text: string; path: string } | undefined {
  const { dictionary, diagnostics } = resolver;
  const [code = '', part] = target.split('.');
  const own = (code.length === 2 ? dictionary.dialogs : dictionary.screens).get(code);
  const errorsBefore = diagnostics.errorsRaised;
  const unit = own && unitOf(own, resolver, stamp);
  if (!unit || diagnostics.errorsRaised > errorsBefore) return undefined;
  if (part === undefined) {
    const printed = printUnit(unit, resolveWindows(unit));
    return printed && { ...printed, path: `online/${code}.cbl` };
  }
  const lines =
    part === 'MAP'
      ? printMap(unit.screen, unit.layout)
      : messagesOf(
          screensOf(code, dictionary).flatMap((screen) => unitOf(screen, resolver, stamp) ?? []),
        ).map(({ text, cause }): PrintedLine => ({
          indicator: 'card',
          text,
          origin: unit.automatic('messages', cause),
        }));
  return {
    lines,
    text: formatListing(lines, NO_MARGINS),
    path: `online/${code}.${part === 'MAP' ? 'dds' : 'msg'}`,
  };
}

export function bundleDialog(
  code: string,
  resolver: Resolver,
  stamp: Stamp | undefined,
): DialogBundle | undefined {
  const { dictionary, diagnostics } = resolver;
  const dialog = dictionary.dialogs.get(code);
  if (!dialog) {
    diagnostics.add({ severity: 'error', code: 'unknown-entity', message: `There is no dialogue ${code}.` });
    return undefined;
  }
  const errorsBefore = diagnostics.errorsRaised;
  const units = [dialog, ...screensOf(code, dictionary)].flatMap(
    (each) => unitOf(each, resolver, stamp, 'linux') ?? [],
  );
  const [monitor, ...screens] = units;
  if (!monitor || diagnostics.errorsRaised > errorsBefore) return undefined;
  const files = new Map<string, FileLayout>();
  const windows: Window[] = [];
  const programs = units.flatMap((unit, at) => {
    const { screen } = unit;
    const twin = units
      .slice(0, at)
      .find(({ screen: other }) => other.programId === screen.programId || other.map === screen.map);
    if (twin)
      diagnostics.error(screen, 'duplicate-name', `${twin.screen.code} has the same program or map name.`);
    for (const { layout } of filesOf(unit, screen.helpProgram !== undefined)) {
      if (JSON.stringify(files.get(layout.name) ?? layout) !== JSON.stringify(layout))
        diagnostics.error(
          screen,
          'wrong-segment',
          `The dialogue's screens give ${layout.name} different records or keys.`,
        );
      files.set(layout.name, layout);
    }
    const own = resolveWindows(unit);
    windows.push(...own.map(({ window }) => window));
    const printed = printUnit(unit, own);
    return printed
      ? [
          {
            name: screen.programId,
            transaction: screen.transaction,
            text: printed.text,
            map: sourceMapOf(printed.lines),
          },
        ]
      : [];
  });
  const messages = messagesOf(units).map(({ text }) => text);
  if (diagnostics.errorsRaised > errorsBefore) return undefined;
  const maps = screens.map(({ screen, layout }) => formatListing(printMap(screen, layout), NO_MARGINS));
  const { messageFile, saveFile } = monitor.screen;
  return { programs, maps, files: [...files.values()], messageFile, saveFile, messages, windows };
}
