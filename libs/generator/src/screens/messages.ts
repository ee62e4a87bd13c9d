import { byteWidth, hasControlCharacter, oneLine, takeBytes } from '#cobol';
import { compareCodes, type Diagnostics, type Located } from '#model';
import { digits, type FieldLine, type Settled } from './definition';
import type { Field, Layout } from './layout';
import { isReceived, isUpdated, type Access, type FileLayout } from './segments';

export const MESSAGE_TEXT = 66;
const FIXED_WORDING = 30;
const KEY_LENGTH = 17;

const WORDING: Readonly<Record<string, string>> = {
  2: 'INVALID ABSENCE FOR THE FIELD',
  4: 'NON-NUMERICAL CLASS FIELD',
  5: 'INVALID VALUE FOR THE FIELD',
  F7: 'CHANGED SINCE IT WAS SHOWN',
  F8: 'INVALID CREATION RECORD',
  F9: 'INVALID DELETE/MODIFY RECORD',
  G9: 'END OF LIST',
};

export function messageFile({ messageFile: name }: Settled): FileLayout {
  return { name, recordLength: 90, keyOffset: 0, keyLength: KEY_LENGTH, ebcdic: true };
}

export function saveFile({ saveFile: name }: Settled): FileLayout {
  return { name, recordLength: 1930, keyOffset: 0, keyLength: 10, ebcdic: false };
}

export interface MessageRecord {
  readonly text: string;
  readonly cause: Located;
}

/** In the order that help reads them: blanks, letters, then digits. */
export function byKey(a: MessageRecord, b: MessageRecord): number {
  return compareCodes(a.text.slice(0, KEY_LENGTH), b.text.slice(0, KEY_LENGTH));
}

/** The values that a field accepts, or none when it accepts any. */
export function valuesOf({ source, element }: Field): { from: string; to?: string; name?: string }[] {
  const codes = [
    ...(source.transactions ?? []).map(({ value = '', action }) => ({ from: value, name: action })),
    ...(source.operations ?? []).map(({ value = '', operation, screen }) => ({
      from: value,
      name: screen ?? operation,
    })),
  ];
  if (codes.length > 0) return codes;
  return [
    ...(source.ownValues === false ? [] : (element?.values ?? [])),
    ...(source.accept ?? []).map((from) => ({ from })),
  ];
}

/** A screen's records of the error message file: its messages, its help and the positions of its fields. */
export function screenMessages(
  screen: Settled,
  layout: Layout,
  accesses: readonly Access[],
  library: string,
  diagnostics: Diagnostics,
): MessageRecord[] {
  const records: MessageRecord[] = [];
  const put = (cause: Located, kind: string, code: string, line: number, text: string): void => {
    const fitted = takeBytes(oneLine(text), MESSAGE_TEXT);
    const key = `${library.padEnd(3)}${kind}${screen.code.padEnd(6)}${code.padEnd(4)}${digits(line, 3)}`;
    records.push({ cause, text: `${key}E${fitted}${' '.repeat(MESSAGE_TEXT + 6 - byteWidth(fitted))}` });
  };
  const checked = (cause: Located, text: string, key: string): string => {
    if (byteWidth(text) > MESSAGE_TEXT || hasControlCharacter(text))
      diagnostics.error(
        cause,
        'limit',
        `A line of ${key} is one line of at most ${MESSAGE_TEXT} bytes.`,
        key,
      );
    return text;
  };
  const helpOn = (cause: Located, code: string, title: string, lines: readonly string[] = []): void => {
    put(cause, 'H', code, 0, title);
    lines.forEach((text, at) => put(cause, 'H', `${code.padEnd(3)}0`, at + 1, checked(cause, text, 'help')));
  };
  const errors = (
    cause: Located & Pick<FieldLine, 'messages'>,
    name: string,
    automatic: readonly (string | false | undefined)[],
    length: number,
  ): Map<string, string> => {
    const texts = new Map<string, string>();
    for (const code of automatic)
      if (code) texts.set(code, (WORDING[code] ?? '').padEnd(FIXED_WORDING) + name);
    for (const { code = '', text = '' } of cause.messages ?? [])
      if (code.length === length) texts.set(code, checked(cause, text, 'messages'));
      else
        diagnostics.error(
          cause,
          'wrong-value',
          "A field's error code has one character, and a segment's is F7, F8, F9 or G9.",
          'messages',
        );
    return texts;
  };

  helpOn(screen, '', screen.name ?? screen.code, screen.help);
  for (const access of accesses) {
    const { call, number, code } = access;
    const automatic = [
      isUpdated(access) && call.display && 'F7',
      isUpdated(access) && 'F8',
      isReceived(access) && 'F9',
      call.display && 'G9',
    ];
    for (const [error, text] of errors(call, code, automatic, 2))
      put(call, 'H', error.charAt(0) + number + error.charAt(1), 0, text);
  }
  for (const field of layout.inputs) {
    const { source, number, date } = field;
    const [rank, name, values] = [
      digits(layout.rank(field), 3),
      field.element?.name ?? field.code,
      valuesOf(field),
    ];
    helpOn(source, rank, name, source.help);
    values
      .slice(0, 999)
      .forEach(({ from, to, name: meaning = '' }, at) =>
        put(
          source,
          'H',
          `${rank}1`,
          at + 1,
          `${(to === undefined ? from : `${from} - ${to}`).padEnd(12)} ${meaning}`,
        ),
      );
    const checksValue = values.length > 0 || (number ?? date ?? source.perform) !== undefined;
    const automatic = [
      source.presence === 'required' && '2',
      number && !source.numeric && '4',
      checksValue && '5',
    ];
    for (const [error, text] of errors(source, name, automatic, 1)) put(source, 'H', rank + error, 0, text);
  }
  for (const { field, line } of layout.positions)
    put(field.source, 'I', digits(line, 3), field.column, digits(layout.rank(field), 3));
  return records;
}
