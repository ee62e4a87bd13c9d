import { formProblem } from '#racf';
import { phraseOf } from '../src/actions/demo';

test.each([0x00, 0x11, 0xaa, 0xb0])(
  "RACF takes the demo's phrase even if every random byte is %i",
  (byte) => {
    const phrase = phraseOf(Buffer.alloc(16, byte));
    expect(formProblem({} as never, 'BOB', 'phrase', phrase)).toBeUndefined();
  },
);
