import { isReserved } from '#cobol';
import { StreamLanguage, type StringStream } from '@codemirror/language';

const INDICATOR = 6;
const AREA_B = 11;
const LAST_COLUMN = 72;

interface State {
  /** The word before was PICTURE, so the next is one whatever it holds. */
  picture: boolean;
}

function token(stream: StringStream, state: State): string | null {
  const { pos, string: line } = stream;
  if (pos < INDICATOR || pos >= LAST_COLUMN) {
    stream.pos = pos < INDICATOR ? Math.min(INDICATOR, line.length) : line.length;
    return 'meta';
  }
  const take = (pattern: RegExp): string | undefined => {
    const taken = pattern.exec(line.slice(pos, LAST_COLUMN))?.[0];
    stream.pos += taken?.length ?? 0;
    return taken;
  };
  if (take(pos === INDICATOR ? /^[*/].*/ : /^\*>.*/)) return 'comment';
  if (take(pos === INDICATOR ? /^./ : /^\s+/)) return null;
  if (take(/^(?:'[^']*'?|"[^"]*"?)/)) return 'string';
  if (state.picture && take(/^\S+?(?=\.?(?:\s|$))/)) {
    state.picture = false;
    return 'typeName';
  }
  if (take(/^[+-]?\d+(?:[.,]\d+)?(?![\w-])/)) return 'number';
  const word = take(/^\w[\w-]*/)?.toUpperCase();
  if (word === undefined) {
    stream.next();
    return null;
  }
  state.picture = word === 'PIC' || word === 'PICTURE';
  if (isReserved(word)) return 'keyword';
  return pos < AREA_B ? 'labelName' : null;
}

/** COBOL in fixed columns. */
export const cobol = StreamLanguage.define<State>({ startState: () => ({ picture: false }), token });
