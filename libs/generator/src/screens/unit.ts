import { jump, move, perform, quote, say, when, type Block, type Statement } from '#cobol';
import type { Located, Program } from '#model';
import { phrase } from '../code/operands';
import type { Stamp } from '../data/constants';
import type { Resolver } from '../layout/resolver';
import { Context } from '../program/context';
import { optionsFor } from '../program/options';
import { VARIANTS } from '../program/variants';
import type { Category, Settled } from './definition';
import type { Field, Layout } from './layout';
import type { Access } from './segments';

/** A generated block that user code can be anchored on. */
export interface Anchor extends Block {
  readonly at?: string;
  readonly children: readonly Anchor[];
}

interface Details {
  readonly guard?: string;
  readonly cause?: Located;
  readonly at?: string;
  readonly children?: readonly Anchor[];
}

/** The part of a screen that is written as in a batch program. */
export function asProgram({ code, origin, programId, macros, work, procedure }: Settled): Program {
  return {
    code,
    prefix: '',
    origin,
    programId,
    macros,
    work,
    procedure,
    files: [],
    beginning: [],
    cobol: [],
  };
}

/** One program of a dialogue being generated, and the names that its parts agree on. */
export class Unit extends Context {
  readonly linux: boolean;

  constructor(
    readonly screen: Settled,
    readonly layout: Layout,
    readonly accesses: readonly Access[],
    program: Program,
    resolver: Resolver,
    readonly stamp: Stamp | undefined,
  ) {
    const linux = screen.variant === 'linux';
    const variant = linux ? 'gnucobol' : 'as400';
    const library = optionsFor(resolver.dictionary);
    const decimalPoint = screen.decimalPoint ?? library.decimalPoint;
    super(
      program,
      { ...library, variant, decimalPoint, skeleton: 'english', quote: 'single' },
      VARIANTS[variant],
      [],
      resolver,
    );
    this.linux = linux;
  }

  /** Such as `I-0030`, or `I-0030-LINE`. */
  name(prefix: string, ...rest: readonly string[]): string {
    return [prefix, this.screen.suffix, ...rest].join('-');
  }

  /** A received field as text. */
  typed({ code, number }: Field): string {
    return this.name(number ? 'E' : 'I', code);
  }

  /** A displayed field as text. */
  shown({ code, number }: Field): string {
    return this.name(number ? 'F' : 'O', code);
  }

  /** A member of the common area's part for the dialogue itself. */
  common(name: string): string {
    return `K-S${this.screen.suffix}-${name}`;
  }

  /** COBOL text from the source, in which `0030-ITEM` stands for the received field. */
  operand(text: string, where: Located, key: string): string {
    const own = this.layout.fields.find(({ code }) => text.toUpperCase() === `${this.screen.suffix}-${code}`);
    return own
      ? this.name(own.nature === 'output' ? 'O' : 'I', own.code)
      : phrase(text, where, key, this.diagnostics);
  }

  block(
    label: string,
    title: string,
    body: readonly Statement[],
    { guard, cause, at, children = [] }: Details = {},
  ): Anchor {
    const control =
      guard === undefined ? ({ kind: 'always' } as const) : ({ kind: 'if', condition: guard } as const);
    return { label, title, control, body, children, at, origin: this.automatic(label, cause) };
  }

  /** The categories that the screen has. The top is always there. */
  get categories(): Category[] {
    const bottom = this.layout.of('Z').length > 0 || this.accesses.some(({ category }) => category === 'Z');
    return ['A', ...(this.layout.rows > 0 ? (['R'] as const) : []), ...(bottom ? (['Z'] as const) : [])];
  }
}

export function inCategory(category: Category): string {
  return `CATX = ${category === 'A' ? 'SPACE' : quote(category)}`;
}

export function set(value: string, target: string): Statement {
  return move(quote(value), target);
}

/** Queues a segment's message, such as F028. */
export function raise(kind: string, { number }: Access): Statement[] {
  return [set(kind.charAt(0) + number + kind.charAt(1), 'XEMKY'), perform('F81UT')];
}

export function leaveIf(condition: string, label: string): Statement {
  return when(condition, [jump(label)]);
}

/** Asks the dialog service, which reads and may rewrite each area. */
export function callHost(operation: string, name: string, ...areas: readonly string[]): Statement[] {
  return [
    set(operation, 'PW-FUNCTION'),
    move(name, 'PW-NAME'),
    say(["CALL 'PWHOST' USING PW-REQUEST", ...areas].join(' ')),
  ];
}
