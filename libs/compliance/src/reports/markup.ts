import { printable } from './wording';

/** HTML that is safe to put in a page. Only `markup` makes it. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };
type Part = Markup | string | number | false | undefined | readonly Part[];

function written(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (typeof part === 'object') return part.map(written).join('');
  if (part === false || part === undefined) return '';
  return printable(String(part)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Everything put into it is text, unless it is markup already. */
export function markup(words: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: words }, ...parts.map(written)));
}
