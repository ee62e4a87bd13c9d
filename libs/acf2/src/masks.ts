/** A mask on one field or one qualifier. Stars that close it may match nothing, and a last dash takes the rest. */
export function fits(mask: string, text: string): boolean {
  return mask.endsWith('-')
    ? fitsKey(mask.slice(0, -1), text.slice(0, mask.length - 1))
    : fitsKey(mask, text);
}

/** The same for a resource key, in which a dash is only a dash. */
export function fitsKey(mask: string, text: string): boolean {
  if (text.length > mask.length) return false;
  for (let at = 0; at < mask.length; at += 1) if (mask[at] !== '*' && mask[at] !== text[at]) return false;
  return true;
}

/** A UID mask is a prefix of the string, which is as if padded with blanks. */
export function fitsUid(mask: string, uid: string): boolean {
  const length = mask.endsWith('-') ? mask.length - 1 : mask.length;
  for (let at = 0; at < length; at += 1) if (mask[at] !== '*' && mask[at] !== (uid[at] ?? ' ')) return false;
  return true;
}

/** A mask on a name, both split at their periods. A dash alone stands for any number of qualifiers, even none. */
export function fitsName(mask: readonly string[], name: readonly string[]): boolean {
  let [at, dash, resumed] = [0, -1, 0];
  for (let read = 0; read < name.length;) {
    const part = mask[at];
    if (part === '-') [dash, resumed] = [at++, read];
    else if (part !== undefined && fits(part, name[read] ?? '')) [at, read] = [at + 1, read + 1];
    else if (dash < 0) return false;
    else [at, read] = [dash + 1, ++resumed];
  }
  while (mask[at] === '-') at += 1;
  return at === mask.length;
}

export function isMasked(mask: string): boolean {
  return /\*|-(\.|$)/.test(mask);
}

const [STAR, DASH, LONE_DASH, LAST] = ['\uFFF0', '\uFFF1', '\uFFF2', '\uFFF3'];

/** Text that sorts as masks do, from the left: a literal, then a star, then a dash. No mask at all comes last. */
export function orderOf(mask: string | undefined): string {
  return (
    mask
      ?.replace(/(?<=^|\.)-$/, LONE_DASH + LAST)
      .replace(/(?<=^|\.)-(?=\.)/g, LONE_DASH)
      .replace(/-(?=\.|$)/g, DASH)
      .replaceAll('*', STAR)
      .replaceAll('.', '\u0001') ?? LAST
  );
}
