import { hasMoreLines } from '../src/deck-lines';

test('lines are counted as splitting them would, whatever their ends', () => {
  const pieces = ['a', '\n', '\r'];
  let texts = [''];
  for (let length = 0; length < 6; length += 1) {
    texts = texts.flatMap((text) => pieces.map((piece) => text + piece));
    for (const text of texts) {
      const lines = text.replace(/(\r\n|\n|\r)$/, '').split(/\r\n|\n|\r/).length;
      expect([text, hasMoreLines(text, lines - 1), hasMoreLines(text, lines)]).toEqual([text, true, false]);
    }
  }
});
