// ACF2's masks and RACF's generic names in one form, read against a name with a period added to it.

/** A character's code, or one of WILD. */
export type Pattern = readonly number[];

export const PERIOD = 46;

export const WILD = {
  /** One character that is no period; and one that may be. */
  one: -1,
  any: -2,
  /** The same, in a run that may end at any point. */
  maybeOne: -3,
  maybeAny: -4,
  /** What is left of the qualifier; and of the name. */
  star: -5,
  rest: -6,
  /** Any number of whole qualifiers. It is always followed by `inside`, which stands for being within one. */
  qualifiers: -7,
  inside: -8,
} as const;

export const QUALIFIERS: Pattern = [WILD.qualifiers, WILD.inside];

/** How long a name, and each of its qualifiers, may be. */
export interface Limits {
  readonly name: number;
  readonly qualifier: number;
}

export const DATA_SET_LIMITS: Limits = { name: 44, qualifier: 8 };

function codesOf(text: string, wildcards: Readonly<Record<string, number>>): number[] {
  return text.split('').map((character) => wildcards[character] ?? character.charCodeAt(0));
}

/** Closing stars that reach the limit are as good as a dash. */
function ofPart(
  mask: string,
  open: boolean,
  limit: number,
  [one, maybe, rest]: readonly [number, number, number],
): number[] {
  const fixed = mask.replace(/\*+$/, '');
  const codes = codesOf(fixed, { '*': one });
  if (open || (fixed !== mask && mask.length >= limit))
    return [...codes, ...(fixed.length < limit ? [rest] : []), PERIOD];
  return [
    ...codes,
    ...Array.from(mask.slice(fixed.length), (_, at) => (at === 0 && fixed === '' ? one : maybe)),
    PERIOD,
  ];
}

const IN_QUALIFIER = [WILD.one, WILD.maybeOne, WILD.star] as const;

export function ofMask(mask: string, { qualifier }: Limits): Pattern {
  return mask
    .split('.')
    .flatMap((part) =>
      part === '-' ? QUALIFIERS : ofPart(part.replace(/-$/, ''), part.endsWith('-'), qualifier, IN_QUALIFIER),
    );
}

/** A resource key against a whole name, where a star takes a period too. */
export function ofWholeKey(key: string, { name }: Limits): Pattern {
  return ofPart(key, false, name, [WILD.any, WILD.maybeAny, WILD.rest]);
}

/** A key or a prefix against the first qualifiers of a name. */
export function ofLeadingKey(key: string, { qualifier }: Limits): Pattern {
  return key === '' ? [] : key.split('.').flatMap((part) => ofPart(part, false, qualifier, IN_QUALIFIER));
}

/** In a general resource class, % takes a period too, and a last star the rest of the name. */
export function ofProfile(name: string, general: boolean): Pattern {
  const parts = name.split('.');
  return parts.flatMap((part, at) => {
    const star = general && at === parts.length - 1 ? WILD.rest : WILD.star;
    return part === '**'
      ? QUALIFIERS
      : [...codesOf(part, { '%': general ? WILD.any : WILD.one, '*': star }), PERIOD];
  });
}

/** The generic names that a pattern comes to: a closing run of n stars gives n + 1. Undefined if they are too many. */
export function profileNamesOf(pattern: Pattern, most: number): string[] | undefined {
  let [names, growing] = [[''], ['']];
  for (const [at, token] of pattern.entries()) {
    if (token === WILD.maybeOne || token === WILD.maybeAny) {
      growing = growing.map((name) => `${name}%`);
      names = [...names, ...growing];
      if (names.length > most) return undefined;
    } else if (token !== WILD.inside) {
      const many = at === pattern.length - QUALIFIERS.length ? '**.' : '*.';
      const text =
        token >= 0
          ? String.fromCharCode(token)
          : token === WILD.qualifiers
            ? many
            : token >= WILD.any
              ? '%'
              : '*';
      growing = names = names.map((name) => name + text);
    }
  }
  return names.map((name) => name.slice(0, -1));
}
