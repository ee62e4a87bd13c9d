import { didYouMean, type Located, type Screen } from '#model';
import type { Resolver } from '../layout/resolver';

export type FieldLine = Screen['fields'][number];
export type SegmentCall = Screen['segments'][number];
export type Category = 'A' | 'R' | 'Z';

export const HELP_SUFFIX = 'HELP';

/** A screen with what it inherits from its dialogue, and the defaults of both. */
export interface Settled extends Screen {
  readonly dialog: Screen;
  readonly suffix: string;
  readonly programId: string;
  readonly map: string;
  readonly transaction: string;
  readonly lines: number;
  readonly columns: number;
  readonly messageFile: string;
  readonly saveFile: string;
  readonly displayFile: string;
  readonly complement: number;
  /** The external name of the help program, when the dialogue has help. */
  readonly helpProgram?: string;
}

const DIALOG_ONLY = ['first', 'commonArea', 'complement', 'messageFile', 'saveFile'] as const;
const UNSUPPORTED_OPTIONS = ['REPET', 'DYNPRT', 'MDT-OFF', 'SQLREF', 'SQLIND'];

/** Settles a screen, or a dialogue for its monitor. `variant` overrides the source's. */
export function settle(own: Screen, resolver: Resolver, variant?: Screen['variant']): Settled | undefined {
  const { dictionary, diagnostics } = resolver;
  const dialog = dictionary.dialogs.get(own.code.slice(0, 2));
  if (!dialog)
    return diagnostics.error(own, 'unknown-dialog', `There is no dialogue ${own.code.slice(0, 2)}.`);
  if (dialog.first === undefined)
    return diagnostics.error(dialog, 'missing-key', `Dialogue ${dialog.code} needs first, its first screen.`);
  if (own.code !== dialog.code)
    for (const key of DIALOG_ONLY)
      if (own[key] !== undefined) diagnostics.error(own, 'wrong-key', `${key} belongs to the dialogue.`, key);
  for (const holder of [dialog, own]) checkSettings(holder, resolver);

  const all = { ...dialog, ...own };
  const helpScreen = dictionary.screens.get(dialog.code + HELP_SUFFIX);
  if (!helpScreen && (all.screenHelp ?? all.fieldHelp) !== undefined)
    diagnostics.error(
      dialog,
      'unknown-screen',
      `Help keys need a screen ${dialog.code}${HELP_SUFFIX}, which may be empty.`,
    );
  return {
    ...all,
    dialog,
    name: own.name,
    help: own.help,
    variant: variant ?? all.variant ?? 'linux',
    suffix: own.code.slice(2),
    programId: own.programId ?? own.code,
    map: own.map ?? own.code,
    transaction: all.transaction ?? dialog.code,
    lines: all.lines ?? 24,
    columns: all.columns ?? 80,
    messageFile: dialog.messageFile ?? `${dialog.code}EM`,
    saveFile: dialog.saveFile ?? 'SAVESCR',
    displayFile: all.displayFile ?? 'SCRFILE',
    complement: dialog.complement ?? 100,
    helpProgram: helpScreen && (helpScreen.programId ?? helpScreen.code),
    attributes: { ...dialog.attributes, ...own.attributes },
    keys: [...new Map([...dialog.keys, ...own.keys].map((key) => [key.code, key])).values()],
  };
}

function checkSettings(holder: Screen, { diagnostics }: Resolver): void {
  for (const option of holder.options ?? []) {
    if (UNSUPPORTED_OPTIONS.includes(option.toUpperCase()))
      diagnostics.error(holder, 'unsupported', `Pacworks does not generate the option ${option}.`, 'options');
    else diagnostics.warn(holder, 'unknown-option', `The option ${option} has no effect.`, 'options');
  }
  if (holder.initial !== undefined && !/^[ -~]$/.test(holder.initial))
    diagnostics.error(holder, 'wrong-value', 'initial is one ASCII character.', 'initial');
  const [stray] = [
    ...holder.fields,
    ...holder.segments,
    ...holder.windows,
    ...holder.macros,
    ...holder.work,
    ...holder.procedure,
  ];
  if (stray && (holder.code.length === 2 || holder.code.slice(2) === HELP_SUFFIX))
    diagnostics.error(
      stray,
      'unsupported',
      `${holder.code} is generated whole, and takes no fields, segments or code.`,
    );
}

/** A screen that a line names, which must be of the same dialogue to share its common area. */
export function screenNamed(
  code: string,
  from: Settled,
  where: Located,
  { dictionary, diagnostics }: Resolver,
): Screen | undefined {
  const screen = dictionary.screens.get(code);
  if (!screen)
    return diagnostics.error(
      where,
      'unknown-screen',
      `There is no screen ${code}.${didYouMean(code, dictionary.screens.keys())}`,
    );
  if (!code.startsWith(from.dialog.code))
    return diagnostics.error(
      where,
      'unsupported',
      `${code} is of another dialogue, and Pacworks does not branch between dialogues.`,
    );
  return screen;
}

/** The function keys that the map lets through. */
export function keysOf({ keys, screenHelp, fieldHelp }: Settled): string[] {
  const help = [screenHelp, fieldHelp].flatMap((key) => (key === undefined ? [] : digits(key, 2)));
  return [...new Set([...keys.map((key) => key.code), ...help])].filter((key) => key !== '00').sort();
}

export function digits(value: number, width: number): string {
  return String(value).padStart(width, '0');
}
