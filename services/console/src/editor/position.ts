// Where the cursor stands in a YAML text. The text is being typed, and no parser would take it.

export interface Position {
  /** The keys above the cursor, outermost first. For a value, the last is its own. */
  readonly path: readonly string[];
  readonly expects: 'key' | 'value';
  /** What has been typed of the word. */
  readonly typed: string;
}

const BLOCK_KEY = /^( *(?:- +)*)(["']?)([^\s"'#{[][^:#]*?)\2:(?: +|$)/;
const FLOW_TOKEN = /"(?:[^"\\]|\\.)*"?|'[^']*'?|[{}[\],]|:(?= |$)|(?:[^{}[\],:]|:(?! |$))+/g;

/** `before` is the text up to the cursor. Undefined in a comment, a quoted text, or after a value's first word. */
export function positionAt(before: string): Position | undefined {
  const lines = before.split('\n');
  const line = lines.pop() ?? '';
  const own = BLOCK_KEY.exec(line);
  const indent = /^ *(?:- +)*/.exec(line)?.[0] ?? '';
  const path = keysAbove(lines, indent.length);
  if (own?.[3] !== undefined) path.push(own[3]);
  const rest = line.slice(own ? own[0].length : indent.length);
  if (line.endsWith(':')) return undefined;
  if (/^[{[]/.test(rest)) return inFlow(path, rest);
  return /^[\w-]*$/.test(rest) ? { path, expects: own ? 'value' : 'key', typed: rest } : undefined;
}

function keysAbove(lines: readonly string[], indent: number): string[] {
  const path: string[] = [];
  let depth = indent;
  for (const line of lines.toReversed()) {
    const [, lead, , key] = BLOCK_KEY.exec(line) ?? [];
    if (lead === undefined || key === undefined || lead.length >= depth) continue;
    path.unshift(key);
    depth = lead.length;
  }
  return path;
}

function inFlow(above: readonly string[], text: string): Position | undefined {
  const open: { readonly map: boolean; key?: string }[] = [];
  let word = '';
  for (const [token] of text.matchAll(FLOW_TOKEN)) {
    const inner = open.at(-1);
    if (token === '{' || token === '[') open.push({ map: token === '{' });
    else if (token === '}' || token === ']') open.pop();
    else if (inner && token === ',') inner.key = undefined;
    else if (inner && token === ':') inner.key = word.trim();
    word = /^[{}[\],:]$/.test(token) ? '' : word + token;
  }
  const inner = open.at(-1);
  const typed = word.trimStart();
  if (!inner || !/^[\w-]*$/.test(typed)) return undefined;
  const path = [...above, ...open.flatMap(({ key }) => key ?? [])];
  return { path, expects: inner.map && inner.key === undefined ? 'key' : 'value', typed };
}
