import { ACTIONS, shown, type Action, type Diagnostics, type Segment, type SegmentLine } from '#model';

export type Presence = 'optional' | 'required' | 'expected' | 'forbidden';

const LETTERS: Record<Presence, string> = { optional: 'F', required: 'O', expected: 'O', forbidden: 'I' };
const WORDS: Readonly<Record<string, Presence | undefined>> = {
  OPTIONAL: 'optional',
  F: 'optional',
  REQUIRED: 'required',
  O: 'required',
  FORBIDDEN: 'forbidden',
  I: 'forbidden',
};

export function presenceOf({ presence }: SegmentLine, action: Action): Presence {
  return (typeof presence === 'string' ? presence : presence?.[action]) ?? 'optional';
}

/** An element's entry in EN-TAB: a letter an action. */
export function elementRule(line: SegmentLine): string {
  return ACTIONS.map((action) => LETTERS[presenceOf(line, action)]).join('');
}

/** A record type's entry in GR-TAB. */
export function recordRule(segment: Segment, diagnostics: Diagnostics): string {
  return ACTIONS.map((action) => {
    const written = segment.code === '00' ? undefined : segment.action?.[action];
    const presence = WORDS[written?.toUpperCase() ?? 'F'];
    if (!presence) {
      const message = `${shown(written ?? '')} is not a presence. Outside segment 00, an action is required, optional or forbidden.`;
      diagnostics.error(segment, 'wrong-value', message, 'action');
    }
    return LETTERS[presence ?? 'optional'];
  }).join('');
}
