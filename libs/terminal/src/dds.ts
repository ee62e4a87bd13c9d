/** A keyword that applies while each of its indicators is on, or for a negative number off. */
export interface Keyword {
  readonly text: string;
  readonly conditions: readonly number[];
}

export interface MapItem {
  /** Empty for a constant. */
  readonly name: string;
  readonly constant?: string;
  readonly length: number;
  /** Set for a signed number, which the terminal converts. */
  readonly decimals?: number;
  readonly usage: string;
  readonly line: number;
  readonly column: number;
  readonly keywords: Keyword[];
}

export interface ScreenMap {
  readonly name: string;
  readonly lines: number;
  readonly columns: number;
  /** The keys that it lets through, besides Enter. */
  readonly keys: readonly string[];
  readonly items: readonly MapItem[];
}

const KEYWORDS_AT = 44;
const LINE_LENGTH = 80;

/** Reads a display file of one record format, by DDS's columns. */
export function parseMap(text: string): ScreenMap {
  const entries: string[] = [];
  let continued = false;
  for (const line of text.split('\n').filter((each) => each[5] === 'A' && each[6] !== '*')) {
    const head = continued
      ? (entries.pop() ?? '').slice(0, -1)
      : line.slice(0, KEYWORDS_AT).padEnd(KEYWORDS_AT);
    entries.push(head + line.slice(KEYWORDS_AT));
    continued = line.length === LINE_LENGTH && line.endsWith('-');
  }
  const general: Keyword[] = [];
  const items: MapItem[] = [];
  let name = '';
  for (const entry of entries) {
    const at = (from: number, to: number): string => entry.slice(from - 1, to).trim();
    const rest = entry.slice(KEYWORDS_AT);
    const constant = rest.startsWith("'") ? rest.slice(1, -1).replaceAll("''", "'") : undefined;
    if (at(17, 17) === 'R') name = at(19, 28);
    else if (at(19, 28) !== '' || constant !== undefined)
      items.push({
        name: at(19, 28),
        constant,
        length: constant?.length ?? Number(at(30, 34)),
        decimals: at(35, 35) === 'S' ? Number(at(36, 37)) : undefined,
        usage: at(38, 38),
        line: Number(at(39, 41)),
        column: Number(at(42, 44)),
        keywords: [],
      });
    const conditions = [...at(8, 16).matchAll(/(N?)(\d\d)/g)].map(
      ([, off, number]) => Number(number) * (off ? -1 : 1),
    );
    if (constant === undefined && rest !== '')
      (items.at(-1)?.keywords ?? general).push({ text: rest, conditions });
  }
  const words = general.map((keyword) => keyword.text);
  const [, lines = '24', columns = '80'] = /DSPSIZ\((\d+) (\d+)\)/.exec(words.join()) ?? [];
  const keys = words.flatMap((word) => (word === 'CLEAR' ? '94' : (/^CF(\d\d)$/.exec(word)?.[1] ?? [])));
  return { name, lines: Number(lines), columns: Number(columns), keys, items };
}
