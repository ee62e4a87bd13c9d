import { MASK, quote } from '#racf';
import { foldName } from '#saf';
import { describeCommand, type Described } from './masking';
import { MAX_TICKET_DESCRIPTION, MAX_TICKET_ID, setTicketCommand, type Ticket } from './tickets';

const MAX_COMMAND = 32_768;
const MAX_RETCODE = 255;
const INCORRECT = 'CKX338E Incorrect parameters, command terminated';

const FUNCTIONS = {
  SET: { trace: 'CKX306I SET option used', keywords: ['ID', 'DESCRIPTION'] },
  CLEAR: { trace: 'CKX307I CLEAR option used', keywords: [] },
  DISPLAY: { trace: 'CKX308I DISPLAY option used', keywords: [] },
  LOG: { trace: 'CKX309I LOG option used', keywords: ['COMMAND', 'FROM', 'RETCODE'] },
  LSNAME: { trace: 'CKX339I Show LSNAME option', keywords: [] },
};

export interface Origin {
  readonly originNode?: string;
  readonly originUser?: string;
}

export type Request =
  /** CLEAR is a SET without a ticket. */
  | { readonly function: 'SET'; readonly ticket?: Ticket }
  | { readonly function: 'DISPLAY' | 'LSNAME' }
  | { readonly function: 'LOG'; readonly logged: Described & Origin & { readonly rc?: number } };

export interface Reading {
  /** Absent after an error. */
  readonly request?: Request;
  /** The command as it is shown, masked. */
  readonly command: string;
  readonly messages: readonly string[];
}

interface Value {
  readonly text: string;
  readonly quoted: boolean;
}

class Mistake extends Error {}

/** Reads what follows the verb CKXLOGID. */
export function readCkxlogid(rest: string): Reading {
  const said: { readonly text: string; readonly debug: boolean }[] = [];
  const reader = new Reader((text, debug = false) => said.push({ text, debug }));
  const messages = (): string[] => said.filter(({ debug }) => !debug || reader.debug).map(({ text }) => text);
  try {
    const [request, command] = reader.read(rest);
    said.push({ text: 'CKX332I End of parameter parse', debug: true });
    return { request, command, messages: messages() };
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    const shown = /^[\w\s]*$/.test(rest) ? rest.trim().replace(/\s+/g, ' ') : MASK;
    return { command: `CKXLOGID ${shown}`.trimEnd(), messages: [...messages(), error.message] };
  }
}

class Reader {
  debug = false;
  private readonly values = new Map<string, Value>();

  constructor(private readonly say: (text: string, debug?: boolean) => unknown) {}

  read(rest: string): [Request, string] {
    const [first = '', tail = ''] = /^[\s,]*(\w*)([^]*)$/.exec(rest)?.slice(1) ?? [];
    const name = foldName(first);
    if (!Object.hasOwn(FUNCTIONS, name)) throw new Mistake('CKX310E Missing function');
    const { trace, keywords } = FUNCTIONS[name as keyof typeof FUNCTIONS];
    this.operands(tail, keywords);
    this.say(trace, true);
    if (name === 'SET') return this.set();
    if (name === 'LOG') return this.log();
    return [{ function: name === 'CLEAR' ? 'SET' : (name as 'DISPLAY' | 'LSNAME') }, `CKXLOGID ${name}`];
  }

  private operands(text: string, keywords: readonly string[]): void {
    if (/[^\P{Cc}\t]|\p{Cs}/u.test(text)) throw new Mistake(INCORRECT);
    const operand = /[\s,]*(?:$|(\w+)(?:\s*\(\s*(?:'([^']*(?:''[^']*)*)'\s*|([^\s'(),]+)\s*)?(\)))?)/y;
    while (operand.lastIndex < text.length) {
      const found = operand.exec(text);
      if (!found) throw new Mistake(INCORRECT);
      const [, word, quoted, bare = '', closed] = found;
      if (word === undefined) return;
      const given = foldName(word);
      const keyword = keywords.find((each) => each.startsWith(given));
      if (given === 'DEBUG' && !closed) this.debug = true;
      else if (keyword === undefined || this.values.has(keyword)) throw new Mistake(INCORRECT);
      else
        this.values.set(keyword, {
          text: quoted?.replaceAll("''", "'") ?? bare,
          quoted: quoted !== undefined,
        });
    }
  }

  private set(): [Request, string] {
    const [id, description] = [this.values.get('ID'), this.values.get('DESCRIPTION')];
    if (id) this.say('CKX311I ID keyword', true);
    if (!id || (id.text === '' && !id.quoted)) throw new Mistake('CKX314E Ticket_ID value missing');
    const ticket = {
      id: this.cut(id.text, MAX_TICKET_ID, `${id.quoted ? 'CKX313W' : 'CKX312W'} ticket_id truncated`),
      description: '',
    };
    this.say(`CKX315I Ticket_ID entered = ${ticket.id}`, true);
    if (description) {
      this.say('CKX316I Description keyword', true);
      if (description.text === '' && !description.quoted) this.say('CKX319W Description value missing');
      const warning = `${description.quoted ? 'CKX318W' : 'CKX317W'} Description truncated`;
      ticket.description = this.cut(description.text, MAX_TICKET_DESCRIPTION, warning);
      this.say(`CKX320I Description entered = ${ticket.description}`, true);
    }
    const kept =
      ticket.id.trim() === '' ? undefined : { id: ticket.id, description: ticket.description || undefined };
    return [{ function: 'SET', ticket: kept }, setTicketCommand(kept)];
  }

  private log(): [Request, string] {
    const given = this.values.get('COMMAND');
    if (!given) throw new Mistake('CKX301E No command to log');
    this.say('CKX321I Command keyword', true);
    if (given.text.trim() === '') throw new Mistake('CKX324E Command value missing');
    if (!given.quoted) throw new Mistake(INCORRECT);
    const described = describeCommand(this.cut(given.text, MAX_COMMAND, 'CKX322W Command truncated'));
    this.say(`CKX323I Command entered = ${described.command}`, true);
    const [origin, rc] = [this.origin(), this.retcode()];
    const shown = [
      `CKXLOGID LOG COMMAND(${quote(described.command)})`,
      ...(origin.originNode === undefined ? [] : [`FROM(${origin.originNode}.${origin.originUser ?? ''})`]),
      ...(rc === undefined ? [] : [`RETCODE(${rc})`]),
    ];
    return [{ function: 'LOG', logged: { ...described, ...origin, rc } }, shown.join(' ')];
  }

  private origin(): Origin {
    const from = this.values.get('FROM');
    if (!from) return {};
    this.say('CKX325I From keyword', true);
    const [originNode = '', originUser = '', ...more] = foldName(from.text).split('.');
    if (originNode === '') throw new Mistake('CKX327E Node name missing');
    if (originUser === '') throw new Mistake('CKX329E User name missing');
    if (more.length > 0 || ![originNode, originUser].every((name) => /^[A-Z0-9@#$]{1,8}$/.test(name)))
      throw new Mistake(INCORRECT);
    this.say(`CKX326I Node name = ${originNode}`, true);
    this.say(`CKX328I User name = ${originUser}`, true);
    return { originNode, originUser };
  }

  private retcode(): number | undefined {
    const text = this.values.get('RETCODE')?.text;
    if (text === undefined) return undefined;
    this.say('CKX340I Retcode keyword', true);
    if (text === '') throw new Mistake('CKX342E Retcode value missing');
    if (!/^\d+$/.test(text) || Number(text) > MAX_RETCODE) throw new Mistake(INCORRECT);
    this.say(`CKX341I Specified retcode = ${Number(text)}`, true);
    return Number(text);
  }

  private cut(text: string, length: number, warning: string): string {
    const characters = Array.from(text);
    if (characters.length > length) this.say(warning);
    return characters.slice(0, length).join('');
  }
}

/** 0, 4 after a warning, and 8 after an error, by the letter that ends each message's id. */
export function codeOf(messages: readonly string[]): 0 | 4 | 8 {
  const has = (letter: string): boolean =>
    messages.some((message) => message.split(' ', 1).join().endsWith(letter));
  return has('E') ? 8 : has('W') ? 4 : 0;
}
