/** `tail` is `.**`, and `head` is `**.` at the start: each also matches nothing. */
type Wild = 'one' | 'qualifier' | 'any' | 'tail' | 'head';
export type Mask = readonly (Wild | { readonly literal: string })[];

export const MASK_TYPES = ['EGN', 'ACF2'] as const;
export type MaskType = (typeof MASK_TYPES)[number];

export function isMask(word: string, type: MaskType): boolean {
  return type === 'EGN' ? /[%*]/.test(word) : /\*|-(\.|$)/.test(word);
}

/** In `prose`, which has no qualifiers, a star matches anything. */
export function readMask(word: string, type: MaskType, prose = false): Mask {
  const egn =
    type === 'EGN'
      ? word
      : word
          .replaceAll('*', '%')
          .replace(/(?<=^|\.)-(?=\.|$)/g, '**')
          .replace(/-(?=\.|$)/g, '*');
  return (egn.match(/^\*\*\.|\.\*\*(?=\.|$)|\*+|%|(?:[^%*.]|\.(?!\*\*(?:\.|$)))+/g) ?? []).map((piece) => {
    if (piece === '%') return 'one';
    if (piece === '**.') return 'head';
    if (piece === '.**') return 'tail';
    if (piece.startsWith('*')) return piece === '*' && !prose ? 'qualifier' : 'any';
    return { literal: piece };
  });
}

/** The characters with which every match starts. */
export function prefixOf([first]: Mask): string {
  return typeof first === 'object' ? first.literal : '';
}

/** Keeps the set of places reached, so that no mask can make it backtrack. */
export function matchesMask(mask: Mask, text: string): boolean {
  if (!text.startsWith(prefixOf(mask))) return false;
  let reached = new Uint8Array(text.length + 1).fill(1, 0, 1);
  for (const piece of mask) {
    const next = new Uint8Array(text.length + 1);
    let running = false;
    for (let at = 0; at <= text.length; at += 1) {
      const here = reached[at] === 1;
      const dot = text[at] === '.';
      if (typeof piece === 'object') {
        if (here && text.startsWith(piece.literal, at)) next[at + piece.literal.length] = 1;
      } else if (piece === 'one') {
        if (here && !dot && at < text.length) next[at + ((text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1)] = 1;
      } else {
        if (here || (running && (piece !== 'head' || text[at - 1] === '.'))) next[at] = 1;
        if (piece === 'qualifier') running = (running || here) && !dot;
        else running ||= here && (piece !== 'tail' || dot);
      }
    }
    reached = next;
  }
  return reached[text.length] === 1;
}

const EXPRESSIONS: Record<Wild, string> = {
  one: '[^.]',
  qualifier: '[^.]*',
  any: '.*',
  tail: '(\\..*)?',
  head: '(.*\\.)?',
};

/** As a regular expression of PostgreSQL's. */
export function maskExpression(mask: Mask): string {
  const pieces = mask.map((piece) =>
    typeof piece === 'object' ? piece.literal.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&') : EXPRESSIONS[piece],
  );
  return `^${pieces.join('')}$`;
}
