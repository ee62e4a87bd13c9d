import { Mistake } from './forms';

export const MAX_KEYWORDS = 40;
const MAX_LENGTH = 13;

export function keyword(typed: string): string {
  const word = typed.toUpperCase();
  if (Array.from(word).length > MAX_LENGTH || /^$|[*+\s]/.test(word))
    throw new Mistake(
      `${typed} is no keyword: one has 1 to ${MAX_LENGTH} characters, without blank, * or +.`,
    );
  return word;
}

export function keywordsIn(lines: readonly string[]): string[] {
  const words = [...new Set(lines.flatMap((line) => line.match(/\S+/g) ?? []).map(keyword))];
  if (words.length > MAX_KEYWORDS) throw new Mistake(`A description has at most ${MAX_KEYWORDS} keywords.`);
  return words;
}
