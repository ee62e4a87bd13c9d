import { foldName, type Finding } from '#saf';
import { InputError } from '../input-error';
import { COMMAND_VERB, commandCode, IMS_NAME } from '../names';
import { EVERY, keyOf, type AgnType, type PasswordType, type Rule } from './matrix';

const COLUMNS = 71;
const CARD = 80;
const MAX_LTERMS = 65_535;
const MAX_SIGN_ON_NODES = 32_767;
const MAX_PROBLEMS = 100;

/** By control statement, the data statements that may follow it. */
const GRAMMAR = new Map<string, readonly string[]>([
  ['COMMAND', ['PASSWORD', 'TERMINAL']],
  ['TRANSACT', ['PASSWORD', 'TERMINAL']],
  ['TERMINAL', ['PASSWORD', 'COMMAND', 'TRANSACT']],
  ['DATABASE', ['PASSWORD']],
  ['PROGRAM', ['PASSWORD']],
  ['PTERM', ['PASSWORD']],
  ['PASSWORD', ['COMMAND', 'TRANSACT', 'TERMINAL', 'DATABASE', 'PROGRAM', 'PTERM']],
  ['CTRANS', ['TCOMMAND']],
  ['TCOMMAND', ['CTRANS']],
  ['AGN', ['AGPSB', 'AGTRAN', 'AGLTERM']],
  ['SIGN', ['STERM']],
]);
const KEYWORDS = new Set([...GRAMMAR].flat(2));
const AGN_TYPES: Readonly<Record<string, AgnType>> = {
  AGPSB: 'PROGRAM',
  AGTRAN: 'TRANSACT',
  AGLTERM: 'TERMINAL',
};
/** `)(`, or a word. */
const WORDS = /\) ?\(|(?:(?!\) ?\()\S)+/g;

interface Statement {
  readonly keyword: string;
  readonly value: string;
  readonly line: number;
}

export interface SmuInput {
  readonly rules: readonly Rule[];
  /** What was read past. */
  readonly findings: readonly Finding[];
}

/** Any mistake refuses the whole input, since a statement that is left out protects nothing. Throws InputError. */
export function readSmu(text: string, file?: string): SmuInput {
  const reader = new Reader(file);
  for (const [at, card] of text.split(/\r\n|\n|\r/).entries()) {
    if (reader.errors.length < MAX_PROBLEMS) reader.read(card, at + 1);
  }
  return reader.finish();
}

/** Messages give columns and not words: a word in the wrong place may be a password. */
class Reader {
  readonly errors: Finding[] = [];
  private readonly findings: Finding[] = [];
  private readonly rules: Rule[] = [];
  private readonly passwords = new Map<string, { secret: string; line: number }>();
  private readonly lterms = new Set<string>();
  private readonly nodes = new Set<string>();
  /** `broken` keeps the data of a faulty control statement from being reported too. */
  private control: Statement | 'broken' | undefined;
  private hasData = false;

  constructor(private readonly file: string | undefined) {}

  read(card: string, line: number): void {
    if (card.startsWith('*') || /^\/\/?\*/.test(card)) return;
    if (card.startsWith('//')) return this.note(line, 'jcl', 'This line is JCL, and is not read.');
    if (/^\S\S/.test(card.slice(COLUMNS - 1)) || card.trimEnd().length > CARD)
      return this.fail(line, `The text runs past column ${COLUMNS}, the last that counts.`);
    if (!/^\S?\s*(\S*\d)?$/.test(card.slice(COLUMNS).trimEnd()))
      this.note(line, 'remark', `The text after column ${COLUMNS} is not read.`);
    const words = [...foldName(card.slice(0, COLUMNS)).matchAll(WORDS)];
    for (let at = 0; at < words.length;) {
      const first = at === 0;
      const opens = /^\) ?\($/.test(words[at]?.[0] ?? '');
      if (opens) {
        this.close();
        this.control = 'broken';
        at += 1;
      }
      const keyword = words[at]?.[0] ?? '';
      const column = (words[at]?.index ?? card.trimEnd().length) + 1;
      if (opens && !GRAMMAR.has(keyword))
        return this.fail(line, `Column ${column}: after )( comes one of ${[...GRAMMAR.keys()].join(', ')}.`);
      if (!KEYWORDS.has(keyword))
        return first
          ? this.fail(line, `The word in column ${column} starts no SMU statement.`)
          : this.note(line, 'remark', `The text from column ${column} on is taken as a remark.`);
      const value = keyword === 'SIGN' ? '' : valueOf(keyword, words[at + 1]?.[0] ?? '');
      if (value === undefined)
        return this.fail(line, `Column ${column}: ${keyword} needs ${wanted(keyword)}.`);
      at += keyword === 'SIGN' ? 1 : 2;
      if (opens) this.open({ keyword, value, line });
      else this.data({ keyword, value, line });
    }
  }

  finish(): SmuInput {
    this.close();
    if (this.errors.length + this.rules.length === 0)
      this.errors.push({
        file: this.file,
        code: 'empty',
        message: 'There is no SMU statement that protects anything.',
      });
    if (this.errors.length > 0) throw new InputError(this.errors);
    return { rules: this.rules, findings: this.findings };
  }

  private open(control: Statement): void {
    this.control = control;
    this.hasData = false;
    if (control.keyword === 'AGN') this.rules.push({ kind: 'agn', agn: control.value, line: control.line });
  }

  private close(): void {
    if (typeof this.control === 'object' && !this.hasData)
      this.note(this.control.line, 'no-data', `This ${this.control.keyword} has no data statement.`);
  }

  private data(data: Statement): void {
    const { control } = this;
    const { keyword, line } = data;
    if (control === 'broken') return;
    if (!control)
      return this.fail(line, `${keyword} comes before any control statement, which starts with )(.`);
    this.hasData = true;
    const allowed = GRAMMAR.get(control.keyword) ?? [];
    if (!allowed.includes(keyword))
      return this.fail(
        line,
        `The ${control.keyword} of line ${control.line} takes ${allowed.join(', ')}, and not ${keyword}.`,
      );
    const rule = ruleOf(control, data);
    this.rules.push(rule);
    if (rule.kind === 'terminal') this.count(this.lterms, rule.lterm, MAX_LTERMS, 'LTERMs', line);
    if (rule.kind === 'sign') this.count(this.nodes, rule.node, MAX_SIGN_ON_NODES, 'sign-on terminals', line);
    if (rule.kind !== 'password') return;
    const key = keyOf(rule.type, rule.name);
    const earlier = this.passwords.get(key) ?? rule;
    this.passwords.set(key, earlier);
    if (earlier.secret !== rule.secret)
      this.fail(line, `${key} has another password at line ${earlier.line}.`);
  }

  private count(names: Set<string>, name: string, most: number, what: string, line: number): void {
    if (!names.has(name) && names.add(name).size === most + 1)
      this.fail(line, `SMU holds at most ${most} ${what}.`);
  }

  private fail(line: number, message: string): void {
    this.errors.push({ file: this.file, line, code: 'smu', message });
  }

  private note(line: number, code: string, message: string): void {
    this.findings.push({ file: this.file, line, code, message });
  }
}

function valueOf(keyword: string, word: string): string | undefined {
  if (keyword === 'PASSWORD') return /^[^\s()]{1,8}$/.test(word) ? word : undefined;
  if (keyword === 'TCOMMAND' && word === EVERY) return EVERY;
  if (keyword.endsWith('COMMAND')) return COMMAND_VERB.test(word) ? commandCode(word) : undefined;
  if (word === 'ALL' && (keyword === 'STERM' || keyword in AGN_TYPES)) return EVERY;
  return IMS_NAME.test(word) ? word : undefined;
}

function wanted(keyword: string): string {
  if (keyword === 'PASSWORD') return '1 to 8 characters, without parentheses';
  return keyword.endsWith('COMMAND')
    ? 'a command of at least 3 letters'
    : 'a name of 1 to 8 letters, digits, @, # or $';
}

/** The grammar has allowed the pair. */
function ruleOf(control: Statement, data: Statement): Rule {
  const { line } = data;
  const member = AGN_TYPES[data.keyword];
  if (member) return { kind: 'member', agn: control.value, type: member, name: data.value, line };
  if (data.keyword === 'STERM') return { kind: 'sign', node: data.value, line };
  const [end, other] = ['PASSWORD', 'TERMINAL', 'CTRANS'].flatMap((keyword) =>
    control.keyword === keyword ? [control, data] : data.keyword === keyword ? [data, control] : [],
  ) as [Statement, Statement];
  if (end.keyword === 'CTRANS')
    return { kind: 'operator', transaction: end.value, command: other.value, line };
  const name = other.value;
  return end.keyword === 'PASSWORD'
    ? { kind: 'password', type: other.keyword as PasswordType, name, secret: end.value, line }
    : {
        kind: 'terminal',
        type: other.keyword === 'COMMAND' ? 'COMMAND' : 'TRANSACT',
        name,
        lterm: end.value,
        line,
      };
}
