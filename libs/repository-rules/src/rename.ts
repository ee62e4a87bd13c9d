import { mapCode } from '#cobol';
import { entityId, type Line } from '#model';
import { mapFixedFormat, type Visit } from './code-references';
import { codeOf, listAt, textAt, typeOf } from './entities';
import { mapReferences, PICTURED } from './references';

/** New codes, by the id of the entity that takes each. */
export type Renaming = ReadonlyMap<string, string>;

/** How the data names of one program change. */
export interface NameChanges {
  /** Names that the program declares itself, whatever they look like. */
  readonly kept: ReadonlySet<string>;
  /** Whole names, and `ddss` parts of names. */
  readonly renamed: ReadonlyMap<string, string>;
}

const CODE_KEYS = ['text', 'do', 'condition', 'source', 'sought', 'repeat', 'parameters', 'using', 'then'];

/**
 * The data names that a renaming changes in some programs, besides those that are generated from an
 * element: work fields that take an element's picture, and the records of a renumbered segment.
 */
export function nameChanges(lines: readonly Line[], renaming: Renaming): NameChanges {
  const kept = new Set<string>();
  const renamed = new Map<string, string>();
  for (const line of lines) {
    const [, , prefix = '', code] = PICTURED.exec(textAt(line, 'text')?.toUpperCase() ?? '') ?? [];
    if (line.kind === 'work' && code !== undefined) {
      const next = renaming.get(`E:${code}`);
      if (line.content.picture === undefined) kept.add(prefix + code);
      else if (next !== undefined) renamed.set(prefix + code, prefix + next);
    }
    const structure = textAt(line, 'structure') ?? (line.kind === 'file' ? line.key : undefined);
    if (structure === undefined || line.type === 'R') continue;
    const file = line.kind === 'file' ? line.key : (textAt(line, 'as') ?? structure);
    const selected = listAt(line, 'segments');
    for (const [id, next] of renaming) {
      if (typeOf(id) !== 'S' || id.endsWith(next.slice(2))) continue;
      const own =
        id.startsWith(`S:${structure}`) && (selected.length === 0 || selected.includes(id.slice(4)));
      if (own || selected.includes(codeOf(id))) renamed.set(file + id.slice(4), file + next.slice(2));
    }
  }
  return { kept, renamed };
}

/**
 * A line with the new codes wherever it names the old ones. `fixed` lists the programs whose PROGRAM-ID stays,
 * and the elements whose code only looks like another's with an X.
 */
export function rewriteLine(
  line: Line,
  renaming: Renaming,
  names: NameChanges,
  fixed: ReadonlySet<string>,
): Line {
  const visit: Visit = (type, code, free, name) => {
    const id = `${type}:${code}`;
    if ((name !== undefined && names.kept.has(name)) || (free && fixed.has(id))) return code;
    // A numeric field of a transaction is redefined as text, under its name and an X.
    const twin = name && code.endsWith('X') ? renaming.get(id.slice(0, -1)) : undefined;
    return renaming.get(id) ?? (twin === undefined ? code : `${twin}X`);
  };
  const mapped = mapReferences(line, visit);
  if (names.renamed.size === 0 || !'POR'.includes(line.type) || ['comment', 'label'].includes(line.kind))
    return mapped;
  const rewrite = (text: string): string => renameWords(text, names.renamed);
  const each = (key: string, value: unknown): unknown => {
    if (!CODE_KEYS.includes(key)) return value;
    if (typeof value === 'string')
      return line.kind === 'cobol' ? mapFixedFormat(value, rewrite) : rewrite(value);
    if (Array.isArray(value)) return value.map((inner) => each(key, inner));
    return Object.fromEntries(
      Object.entries(value as object).map(([name, inner]) => [name, each(name, inner)]),
    );
  };
  return { ...mapped, content: each('then', mapped.content) as Line['content'] };
}

function renameWords(text: string, renamed: ReadonlyMap<string, string>): string {
  if (/^\s*\*/.test(text)) return text;
  return mapCode(text, (code) =>
    code.replace(/[\w$]+(?:-[\w$]+)*/g, (word) => {
      const upper = word.toUpperCase();
      const [, prefix = '', record = '', rest = ''] =
        /^([A-Z0-9]-)?([A-Z][A-Z0-9]\d\d)(-.*)?$/.exec(upper) ?? [];
      const next = renamed.get(record);
      return renamed.get(upper) ?? (next === undefined ? word : prefix + next + rest);
    }),
  );
}

/** The line as it is under its entity's new code. */
export function moveLine(line: Line, renaming: Renaming): Line {
  return { ...line, entity: renaming.get(entityId(line)) ?? line.entity };
}
