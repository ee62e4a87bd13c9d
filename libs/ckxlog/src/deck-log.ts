import { namesChange } from '#log-records';
import { readCommand, verbOf, type CommandOutcome, type DeckItem, type Exit, type Result } from '#racf';
import { codeOf, readCkxlogid, type Origin, type Request } from './ckxlogid';
import { isInScope, type Described } from './masking';
import { interfaceOf, isSwitchedOn, verifierMode, type Profiles } from './profiles';
import type { Ticket } from './tickets';

const VERB = 'CKXLOGID';
const VERIFIER = 'C4RMAIN';
const MAX_PROFILE = 246;

/** The logger as a deck found it. */
export interface Logging {
  /** An operator's stop ends logging. A logger that is out of reach gets its commands later. */
  readonly state: 'active' | 'stopped' | 'unreachable';
  readonly logstream?: string;
  readonly ticket?: Ticket;
  /** Why a ticket that names a change cannot be used. Undefined if it can. */
  readonly refusal: (id: string) => string | undefined;
}

/** A command that a component sends to the logger. */
export interface Offer extends Described, Origin {
  /** Its place in the deck. */
  readonly index: number;
  readonly component: string;
  /** The user has READ on the component's switch profile. */
  readonly switchedOn: boolean;
  readonly rc?: number;
  readonly ticket?: Ticket;
}

/** Who sends a deck's commands on before they run, and from where. */
export interface Sender extends Origin {
  readonly component?: string;
}

/** The ids that a deck will set as its ticket, and that must be checked first because they name a change. */
export function changesNamedIn(deck: readonly DeckItem[]): string[] {
  const ids = deck.flatMap((item) => {
    const { name, rest } = verbOf('text' in item ? item.text : '');
    const request = name === VERB ? readCkxlogid(rest).request : undefined;
    return request?.function === 'SET' && request.ticket && namesChange(request.ticket.id)
      ? request.ticket.id
      : [];
  });
  return [...new Set(ids)];
}

/**
 * Runs a deck's CKXLOGID commands, and gathers what the components offer. The profiles are asked before each command
 * runs, so that the one that turns logging off is itself logged.
 */
export class DeckLog implements Exit {
  offers: Offer[] = [];
  ticket: Ticket | undefined;
  /** The deck set, cleared or showed its ticket. */
  touchedTicket = false;
  /** A command was refused for want of a ticket. */
  lackedTicket = false;
  private notice: string | undefined;
  private asked: { mode: ReturnType<typeof verifierMode>; verifier: boolean; sender: boolean } | undefined;
  private logged: Extract<Request, { function: 'LOG' }>['logged'] | undefined;

  constructor(
    private readonly logging: Logging | undefined,
    private readonly profiles: Profiles,
    private readonly sender: Sender = {},
  ) {
    const ticket = logging?.ticket;
    const refusal = ticket && logging.refusal(ticket.id);
    if (ticket && refusal !== undefined)
      this.notice = `PWL003W The ticket ${ticket.id} is not used: ${refusal}`;
    else this.ticket = ticket;
  }

  /** For a dry run or a study realm: CKXLOGID is only read, and nothing is offered. */
  static pretending(): DeckLog {
    return new DeckLog(undefined, { granting: () => undefined, defines: () => false });
  }

  /** Gives up the offers of all commands but one. */
  only(index: number): this {
    this.offers = this.offers.filter((offer) => offer.index === index);
    return this;
  }

  own(verb: string, rest: string, cutShort: boolean): Result | undefined {
    if (verb !== VERB) return undefined;
    const reading = readCkxlogid(cutShort ? `${rest} (` : rest);
    const messages = [...reading.messages, ...(reading.request ? this.act(reading.request) : [])];
    return { verb, command: reading.command, code: codeOf(messages), messages };
  }

  before(verb: string, changes: boolean): string | undefined {
    const { profiles } = this;
    const { component } = this.sender;
    this.asked = {
      mode: verifierMode(profiles, verb),
      verifier: isSwitchedOn(profiles, VERIFIER),
      sender: component !== undefined && isSwitchedOn(profiles, component),
    };
    if (!changes || this.ticket || !interfaceOf(profiles).required) return undefined;
    this.lackedTicket = true;
    return 'PWL001E A ticket is required. Give CKXLOGID SET ID(...) first';
  }

  after(outcome: CommandOutcome, index: number): CommandOutcome {
    const { asked, logged, notice, ticket } = this;
    this.asked = this.logged = this.notice = undefined;
    const { verb, command, subject, code } = outcome;
    const { component, ...origin } = this.sender;
    const offer = (given: Omit<Offer, 'index' | 'ticket'>): void => {
      if (this.logging && this.logging.state !== 'stopped')
        this.offers.push({ ...given, profile: given.profile?.slice(0, MAX_PROFILE), index, ticket });
    };
    const messages = [...(notice === undefined || verb === VERB ? [] : [notice]), ...outcome.messages];
    if (verb === VERB && !this.touchedTicket) this.notice = notice;
    if (logged) offer({ ...logged, component: VERB, switchedOn: isSwitchedOn(this.profiles, VERB) });

    const described = { verb, command, inScope: isInScope(verb), ...origin };
    if (component !== undefined && verb !== VERB) {
      const { class: className, profile } = subject ?? readCommand(command) ?? {};
      offer({
        ...described,
        class: className,
        profile,
        component,
        switchedOn: asked?.sender ?? isSwitchedOn(this.profiles, component),
      });
    }
    if (subject && asked && asked.mode !== 'off') {
      offer({ ...described, ...subject, rc: code, component: VERIFIER, switchedOn: asked.verifier });
      if (asked.mode === 'warning' && this.logging?.state !== 'active')
        messages.push('C4R402W CKXLOG started task not active');
      else if (asked.mode === 'warning' && !ticket) messages.push('C4R400W No ticket identifier set');
    }
    return { ...outcome, messages, ticket: ticket?.id };
  }

  private act(request: Request): string[] {
    const { logging } = this;
    if (!logging) return ['PWL004I CKXLOGID does nothing in a dry run or a study realm'];
    if (request.function === 'SET') {
      const refusal = request.ticket && logging.refusal(request.ticket.id);
      // Even with the logger down, the deck keeps its ticket: whoever must give one can still mend what stops the logger.
      this.ticket = refusal === undefined ? request.ticket : undefined;
      this.touchedTicket = logging.state === 'active';
      if (refusal !== undefined) return [`PWL002E The ticket is refused, and none is set: ${refusal}`];
    }
    if (logging.state !== 'active') return ['CKX302E Command Logger not available'];
    if (request.function === 'SET') return [];
    if (request.function === 'LSNAME') return [`CKX337I Logstream name is "${logging.logstream ?? ''}"`];
    if (request.function === 'LOG') this.logged = request.logged;
    if (!this.ticket)
      return [...(this.notice === undefined ? [] : [this.notice]), 'CKX333W No ticket identifier set'];
    if (request.function === 'LOG') return [];
    this.touchedTicket = true;
    const { id, description } = this.ticket;
    return [
      `CKX335I Ticket_id is "${id}"`,
      ...(description ? [`CKX336I Ticket_desc is "${description}"`] : []),
    ];
  }
}
