import { mapCode } from '#cobol';
import type { Content, Line } from '#model';
import { mapCodeReferences, type Visit } from './code-references';

const MESSAGE_LINES = 'ERMSG';
const STORED = /^([A-Z][A-Z0-9]\d\d)(?:-([A-Z0-9]{1,6}))?$/;
/** `ERR A ITEM`, and a window's `04 02 foITEM`. */
const FLAGGED = /^(\s*ERR\s+\S\s+)([A-Z0-9]{1,6})\b/gi;
const WINDOW_FIELD = /^(\s*\d+\s+\d+\s+[A-Z][A-Z0-9])([A-Z0-9]{1,6})\b/gim;

/** Visits what one value of a dialogue or a screen names. Gives nothing for a key that screens have in common with programs. */
export function mapScreenText(
  { entity, kind }: Line,
  key: string,
  text: string,
  around: Content,
  visit: Visit,
): string | undefined {
  const element = (whole: string, head: string, code: string): string => {
    const next = code.toUpperCase() === MESSAGE_LINES ? MESSAGE_LINES : visit('E', code.toUpperCase(), true);
    return next === code.toUpperCase() ? whole : head + next;
  };
  // The screen's own fields, such as I-0030-ITEM, or 0030-ITEM as a key's source.
  const own = new RegExp(
    `(?<![\\w-])((?:(?:[IOEF9]|ER)-)?${entity.slice(2)}-)(?!(?:LINE|PROGE)(?!\\w))([A-Z0-9]{1,6})(?![\\w-])`,
    'gi',
  );
  const code = (): string =>
    mapCodeReferences(
      /^\s*\*/.test(text)
        ? text
        : mapCode(text, (part) => part.replace(own, element)).replace(FLAGGED, element),
      visit,
    );
  switch (key) {
    case 'element':
      return text === MESSAGE_LINES ? text : undefined;
    case 'elements':
      return visit('E', text, false);
    case 'commonArea':
      return visit('D', text, false);
    case 'preceding':
    case 'segment':
      return visit('S', text, false);
    // Screens branch to each other, so a branch must not keep its target from being deleted. An inclusion does.
    case 'first':
    case 'screen':
      return visit('O', text, kind !== 'field' || around.value !== undefined);
    case 'at':
      return text.length === 1 ? text : visit(STORED.test(text) ? 'S' : 'E', text, true);
    case 'definition':
      return text.replace(WINDOW_FIELD, element);
    case 'update':
    case 'performWith':
    case 'source': {
      const [, segment, name] = STORED.exec(text) ?? [];
      if (segment === undefined) return code();
      return visit('S', segment, true) + (name === undefined ? '' : `-${visit('E', name, true)}`);
    }
    case 'do':
    case 'condition':
      return code();
    case 'text':
      return kind === 'work' ? undefined : text;
    default:
      return undefined;
  }
}
