import { oneLine } from '#cobol';
import { ACTIONS, didYouMean, type Segment, type SegmentLine, type Structure } from '#model';
import { parseInstruction } from './code/line';
import { VECTORS, type Item } from './layout/item';
import type { Resolver } from './layout/resolver';
import { expandMacros, isMacro } from './macros/expand';
import { presenceOf } from './transactions/presence';
import { elementsOf } from './transactions/transaction';

export const MESSAGE_LANGUAGES = ['english', 'french'] as const;

export interface MessageOptions {
  readonly language?: (typeof MESSAGE_LANGUAGES)[number];
  /** Adds the lines of help. */
  readonly help?: boolean;
}

/** One record of an error-message file. */
export interface ErrorMessage {
  /** The segment; for a user error, the structure. */
  readonly entity: string;
  /** The element's rank in its segment, or the user error's number. */
  readonly number: number;
  /** The state in the error vector, 2 to 5; 0 for help on the element; U for a user error. */
  readonly type: string;
  /** 0 for a message, and from 1 for its help. */
  readonly line: number;
  readonly severity: string;
  readonly text: string;
}

const TEXTS = {
  french: {
    absent: 'ABSENCE A TORT DE LA RUBRIQUE',
    present: 'PRESENCE A TORT DE LA RUBRIQUE',
    class: 'CLASSE NON NUMERIQUE RUBRIQUE',
    letters: 'CLASSE NON ALPHABET. RUBRIQUE',
    value: 'VALEUR ERRONEE POUR RUBRIQUE',
  },
  english: {
    absent: 'A REQUIRED FIELD IS MISSING :',
    present: 'THIS FIELD MUST BE LEFT OUT :',
    class: 'DIGITS ARE EXPECTED IN FIELD:',
    letters: 'LETTERS ARE EXPECTED IN FIELD',
    value: 'THE VALUE IS WRONG IN FIELD :',
  },
};
const TYPES = { absent: '2', present: '3', class: '4', value: '5' };
const SEVERITIES = { error: 'E', caution: 'C', warning: 'W' };
const FIXED_TEXT = 30;
const TEXT = 66;
export const MESSAGE_KEY_LENGTH = 17;

/** The 90 characters of a message: a key of 17, the severity, the text, and blanks. */
export function messageRecord(
  library: string,
  { entity, number, type, line, severity, text }: ErrorMessage,
): string {
  const digits = (value: number): string => String(value).padStart(3, '0');
  return `${library.padEnd(3)}A${entity.padEnd(6)}${digits(number)}${type}${digits(line)}${severity}${text}`.padEnd(
    90,
  );
}

/** The messages of every check in a structure's segments, then those of the E lines in its message programs. */
export function errorMessages(
  structure: Structure,
  options: MessageOptions,
  resolver: Resolver,
): ErrorMessage[] {
  const automatic = structure.segments.flatMap((segment) => {
    const items = resolver.items(segment)?.filter(({ code }) => !VECTORS.includes(code)) ?? [];
    return elementsOf(items).flatMap((item, index) => ofElement(item, index + 1, segment, options));
  });
  return [...automatic, ...userErrors(structure, resolver)].map((message) => {
    const text = Array.from(oneLine(message.text).trimEnd());
    if (text.length > TEXT)
      resolver.diagnostics.warn(
        structure,
        'long-message',
        `Message ${message.number} of ${message.entity} is cut to ${TEXT} characters.`,
      );
    return { ...message, text: text.slice(0, TEXT).join('') };
  });
}

function ofElement(
  item: Item,
  number: number,
  segment: Segment,
  { language = 'english', help }: MessageOptions,
): ErrorMessage[] {
  const { line, lines, element } = item;
  const name = line.name ?? element?.name ?? item.code;
  const presences = ACTIONS.map((action) => presenceOf(line, action));
  const changes = lines.flatMap((each) => each.messages ?? []);
  const possible = {
    absent: presences.includes('required') || presences.includes('expected'),
    present: presences.includes('forbidden'),
    class: line.class !== undefined,
    value: lines.some((each) => each.checks?.length),
  };
  const key = { entity: segment.origin.entity, number };
  const helpLines = (type: string, texts: readonly string[]): ErrorMessage[] =>
    help ? texts.map((text, index) => ({ ...key, type, line: index + 1, severity: ' ', text })) : [];
  const helpFor = (error?: keyof typeof TYPES): string[] =>
    changes.filter((each) => each.error === error).flatMap((each) => each.help ?? []);

  const errors = (['absent', 'present', 'class', 'value'] as const).flatMap((error) => {
    const own = changes.filter((each) => each.error === error);
    if (!possible[error] && own.length === 0) return [];
    const fixed = TEXTS[language][error === 'class' && isLetters(line) ? 'letters' : error];
    const cautious = error === 'absent' && !presences.includes('required') && presences.includes('expected');
    const severity =
      SEVERITIES[own.find((each) => each.severity)?.severity ?? (cautious ? 'caution' : 'error')];
    const text = own.find((each) => each.text)?.text ?? fixed.padEnd(FIXED_TEXT) + name;
    return [
      { ...key, type: TYPES[error], line: 0, severity, text },
      ...helpLines(TYPES[error], helpFor(error)),
    ];
  });
  const values = (element?.values ?? []).map(({ from, to, name: meaning }) =>
    [from, to && `- ${to}`, meaning && `: ${meaning}`].filter(Boolean).join(' '),
  );
  return [...helpLines('0', [name, ...helpFor(), ...values]), ...errors];
}

function isLetters({ class: wanted }: SegmentLine): boolean {
  return wanted === 'alphabetic' || wanted === 'lower' || wanted === 'upper';
}

function userErrors(structure: Structure, { dictionary, diagnostics }: Resolver): ErrorMessage[] {
  const found = new Map<number, string>();
  for (const code of structure.messagePrograms ?? []) {
    const program = dictionary.programs.get(code);
    if (!program)
      diagnostics.error(
        structure,
        'unknown-entity',
        `There is no program ${code}.${didYouMean(code, dictionary.programs.keys())}`,
        'messagePrograms',
      );
    const whole = program && (isMacro(program) ? program : expandMacros(program, dictionary, diagnostics));
    for (const line of whole?.procedure.flatMap((block) => block.lines) ?? []) {
      const { operator, text } = parseInstruction(line.do ?? '');
      const [, number, message] = (operator === 'E' ? /^(\d{1,3})\s+(.+)$/s.exec(text) : null) ?? [];
      if (message !== undefined && !found.has(Number(number))) found.set(Number(number), message);
    }
  }
  return [...found]
    .sort(([a], [b]) => a - b)
    .map(([number, text]) => ({ entity: structure.code, number, type: 'U', line: 0, severity: 'E', text }));
}
