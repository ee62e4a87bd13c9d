import { byteWidth } from './text';
import { TEXT_WIDTH, type PrintedLine } from './writer';

export interface Margins {
  readonly numbers: boolean;
  readonly tags: boolean;
  /** The text starts in column 1, after the indicator if the line has one. */
  readonly shifted: boolean;
}

export const NO_MARGINS: Margins = { numbers: false, tags: false, shifted: false };

const MAX_SEQUENCE = 999_999;
const PADDINGS = Array.from({ length: TEXT_WIDTH + 8 }, (_, length) => ' '.repeat(length));

/** The source file: sequence numbers in columns 1-6, the text, and origin tags in 73-80. */
export function formatListing(lines: readonly PrintedLine[], margins: Margins): string {
  const step = lines.length * 10 > MAX_SEQUENCE ? 1 : 10;
  let sequence = 0;
  const listing = lines.map(({ indicator, text, origin }) => {
    if (indicator === 'card') return `${text}\n`;
    sequence = (sequence + step) % (MAX_SEQUENCE + 1);
    const number = margins.numbers ? String(sequence).padStart(6, '0') : '      ';
    const start = margins.shifted ? indicator.trim() : number + indicator;
    if (!margins.tags) return `${start}${text}\n`;
    return `${start}${text}${PADDINGS[TEXT_WIDTH + 7 - start.length - byteWidth(text)] ?? ''}${origin.tag}\n`;
  });
  return listing.join('');
}
