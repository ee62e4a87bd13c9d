import { takePasswords } from '../src';

describe('control lines', () => {
  it('lose their passwords, and keep every column and line end', () => {
    const deck = ' *alice   Secret12DEV0001T\r\nX1E AMOUNT\r *BOB     PW\n ASSIGN    CARL    HUSH    DEV\n *';
    expect(takePasswords(deck)).toEqual({
      text: ' *alice           DEV0001T\r\nX1E AMOUNT\r *BOB       \n ASSIGN    CARL            DEV\n *',
      lines: [
        { line: 1, user: 'ALICE', password: 'Secret12' },
        { line: 3, user: 'BOB', password: 'PW' },
        { line: 4, user: 'CARL', password: 'HUSH' },
        { line: 5, user: '', password: '' },
      ],
    });
  });

  it('lose it too when an editor has trimmed their first column', () => {
    expect(takePasswords('*ALICE   SECRET12DEV')).toEqual({ text: '*ALICE           DEV', lines: [] });
  });

  it("blank the password of a J line only in EXPJ's deck", () => {
    const request = ' JS   ALICE   SECRET120001';
    expect(takePasswords(`${' *'.padEnd(28)}EXPJ\n${request}`).text).toContain(' JS   ALICE           0001');
    expect(takePasswords(` *\n${request}`).text).toContain(request);
  });
});
