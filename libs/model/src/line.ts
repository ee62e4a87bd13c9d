export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type Content = Readonly<Record<string, unknown>>;

/** The kind of an entity's first line. */
export const DEFINITION = 'definition';

export interface LineKey {
  /** Pacbase's letter for the entity type. */
  readonly type: string;
  readonly entity: string;
  readonly kind: string;
  /** Empty for a definition; the parts of a nested key are joined by periods, as in `50BA.100`. */
  readonly key: string;
}

/** The unit that is stored, inherited, overridden and blamed. */
export interface Line extends LineKey {
  readonly content: Content;
  /** The source named this line only to reach those under it, so an existing one stays as it is. */
  readonly implied?: boolean;
  /** Keys whose value was refused, so that later checks do not report their absence. */
  readonly refused?: readonly string[];
  readonly place?: Place;
  readonly places?: Readonly<Record<string, Place>>;
}

export function entityId(line: Pick<LineKey, 'type' | 'entity'>): string {
  return `${line.type}:${line.entity}`;
}

export function lineId(line: LineKey): string {
  return `${line.type}:${line.entity}:${line.kind}:${line.key}`;
}

/** Pacbase's order, which is EBCDIC's on every platform: signs, then letters, then digits. */
export function compareCodes(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let at = 0; at < length; at += 1) {
    const difference = rank(a.charCodeAt(at)) - rank(b.charCodeAt(at));
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

function rank(character: number): number {
  return character >= 0x30 && character <= 0x39 ? character + 0x100 : character;
}

/** Line numbers have at least three places; longer ones come after. */
export function compareLineNumbers(a: string, b: string): number {
  return a.length - b.length || compareCodes(a, b);
}
