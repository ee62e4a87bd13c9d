/** A made-up estate. Every size has the same proportions, so that an element has as many users in each. */
export class Estate {
  readonly structures: number;

  constructor(readonly programs: number) {
    this.structures = Math.round(programs * 0.09);
  }

  get elements(): number {
    return this.programs * 5;
  }

  /** The whole estate as one source file. */
  source(): string {
    return [
      'elements:\n',
      ...range(0, this.elements).map((at) => this.element(at)),
      'structures:\n',
      ...range(0, this.structures).map((at) => this.structure(at)),
      'programs:\n',
      ...range(0, this.programs).map((at) => this.program(at)),
    ].join('');
  }

  element(at: number, digits = 7): string {
    return `  ${elementCode(at)}: { name: Amount number ${at}, format: S9(${digits})V99, usage: packed }\n`;
  }

  /** The first element of a structure's segment 01. */
  firstOf(structure: number, segment = 1): number {
    return Math.floor((structure * this.elements) / this.structures) + segment * ELEMENTS_A_SEGMENT;
  }

  private structure(at: number): string {
    const segments = range(0, SEGMENTS).map((segment) => {
      const lines = range(0, ELEMENTS_A_SEGMENT).map(
        (line) =>
          `          ${100 + line * 10}: { element: ${elementCode(this.firstOf(at, segment) + line)} }\n`,
      );
      return `      0${segment}:\n        name: Segment ${segment}\n        lines:\n${lines.join('')}`;
    });
    return `  ${structureCode(at)}:\n    name: Structure ${at}\n    segments:\n${segments.join('')}`;
  }

  private program(at: number): string {
    const [input, output] = [at % this.structures, (at * 7 + 3) % this.structures];
    const segment = 1 + (Math.floor(at / this.structures) % (SEGMENTS - 1));
    const field = (file: string, structure: number, line: number): string =>
      `${file}0${segment}-${elementCode(this.firstOf(structure, segment) + (line % ELEMENTS_A_SEGMENT))}`;
    const work = range(0, 10).map(
      (line) => `        ${100 + line * 10}: 01 WK-T${line} PIC S9(11)V99 VALUE ZERO.\n`,
    );
    const blocks = range(0, 7).map((block) => {
      const lines = range(0, 10).map((line) => {
        const [from, to] = [field('IN', input, block + line), field('OU', output, block + line)];
        const statement = [
          `M ${from} ${to}`,
          `A ${from} WK-T${line}`,
          `C WK-T${line} = WK-T${block} * ${at + 2}`,
        ][line % 3];
        return `          ${100 + line * 10}: ${statement ?? ''}\n`;
      });
      return `      5${block}:\n        title: Step ${block}\n        lines:\n${lines.join('')}`;
    });
    const file = (code: string, usage: string, structure: number): string =>
      `      ${code}: { usage: ${usage}, structure: ${structureCode(structure)}, segments: [0${segment}], external: F${code} }\n`;
    return `  ${programCode(at)}:\n    name: Program ${at}\n    files:\n${file('IN', 'input', input)}${file('OU', 'output', output)}    work:\n      WK:\n${work.join('')}    procedure:\n${blocks.join('')}`;
  }
}

const SEGMENTS = 5;
const ELEMENTS_A_SEGMENT = 11;
const CHARACTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, at) => from + at);
}

export function elementCode(at: number): string {
  return `E${String(at).padStart(5, '0')}`;
}

export function programCode(at: number): string {
  return `P${String(at).padStart(5, '0')}`;
}

function structureCode(at: number): string {
  return CHARACTERS.charAt(Math.floor(at / CHARACTERS.length)) + CHARACTERS.charAt(at % CHARACTERS.length);
}
