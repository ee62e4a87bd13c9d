import fc from 'fast-check';

/** Every word of every secret holds this. */
export const SECRET_MARK = /qx7sec/i;

const abbreviated = (keyword: string, least: number) =>
  fc.integer({ min: least, max: keyword.length }).map((length) => keyword.slice(0, length));
const word = fc.constantFrom('Qx7sec1', 'qx7sec', 'QX7SEC#$', '9Qx7sec');
const value = fc.oneof(
  word,
  word.map((each) => `'${each}'`),
  fc
    .tuple(word, fc.constantFrom(' ', "''", ') ', ' (', ';', '/*', ', ', '='), word)
    .map((parts) => `'${parts.join('')}'`),
);
const operand = (keyword: fc.Arbitrary<string>, inner = value) =>
  fc.tuple(keyword, fc.constantFrom('(', '(', ' (', '( '), inner).map((parts) => `${parts.join('')})`);
const password = operand(fc.oneof(abbreviated('PASSWORD', 2), abbreviated('PHRASE', 2)));
const plain = fc.constantFrom('', "NAME('A B')", 'RESUME', 'OWNER(SYS1)', "DATA('x')", 'FROB(1)');

const command = fc
  .oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(
        fc.constantFrom('ALTUSER U1', 'ALU U1', 'AU U9', 'ADDUSER (U8 U9)', 'ALU', 'ALTUSR U1'),
        plain,
        password,
        plain,
      ),
    },
    fc.tuple(
      fc.constantFrom('PASSWORD', 'PW'),
      operand(
        abbreviated('PASSWORD', 2),
        fc.tuple(value, value).map((both) => both.join(' ')),
      ),
    ),
    fc.tuple(fc.constant("RACDCERT ADD('A.B')"), password, plain),
    fc.tuple(
      fc.constant('RACLINK'),
      word.map((each) => `DEFINE(N1.U1/${each})`),
      fc.constant('PEER'),
    ),
    fc.tuple(
      fc.constant('SETROPTS'),
      operand(abbreviated('RVARYPW', 3), operand(fc.constantFrom('SWITCH', 'SW', 'STATUS'))),
    ),
    fc.tuple(fc.constant('ALU U1'), operand(abbreviated('PROXY', 4), operand(abbreviated('BINDPW', 5)))),
    fc.tuple(
      fc.constant('RDEFINE APPCLU A.B.C'),
      plain,
      operand(abbreviated('SESSION', 3), operand(abbreviated('SESSKEY', 4))),
    ),
    fc.tuple(
      fc.constant('RALT PTKTDATA A'),
      operand(
        abbreviated('SSIGNON', 3),
        operand(fc.oneof(abbreviated('KEYMASKED', 4), abbreviated('KEYENCRYPTED', 4))),
      ),
    ),
  )
  .map((parts) => parts.filter(Boolean).join(' '));

/** Loses, doubles or adds a quote or a parenthesis, or is cut short. */
function mistyped(text: string, kind: number, place: number): string {
  const marks = [...text.matchAll(/['()]/g)].map(({ index }) => index);
  const at = marks[place % marks.length];
  const lost = text.slice(0, at) + text.slice(at + 1);
  const added = (character: string) => text.slice(0, at) + character + text.slice(at);
  // A secret without the parenthesis that opens it is glued to its keyword, or stands after a blank or an equals sign.
  const opened = (by: string) => (text[at] === '(' ? text.slice(0, at) + by + text.slice(at + 1) : lost);
  return [
    text,
    text,
    lost,
    added(text[at]),
    added("'"),
    opened(' '),
    opened('='),
    text.slice(0, 1 + (place % text.length)),
  ][kind];
}

function continued(text: string, mark: string, place: number): string {
  const at = 1 + (place % text.length);
  return mark === '' || at === text.length
    ? text
    : `${text.slice(0, at)}${mark}\n${mark === '+' ? '   ' : ''}${text.slice(at)}`;
}

/** Decks of one command that holds a secret, as people type and mistype them. */
export const secretDecks = fc
  .record({
    command,
    lower: fc.boolean(),
    kind: fc.nat(7),
    place: fc.nat(999),
    logged: fc.nat(3),
    mark: fc.constantFrom('', '-', '+'),
    at: fc.nat(999),
  })
  .map(({ command: text, lower, kind, place, logged, mark, at }) => {
    const typed = mistyped(lower ? text.toLowerCase() : text, kind, place);
    return continued(
      logged === 0 ? `CKXLOGID LOG COMMAND('${typed.replaceAll("'", "''")}') DEBUG` : typed,
      mark,
      at,
    );
  });
