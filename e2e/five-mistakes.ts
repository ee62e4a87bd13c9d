/** A source file with one right element and five mistakes, and where each of them is. */
export const FIVE_MISTAKES = `elements:
  FINE: { format: X(4) }
  PRICE: { fromat: 9(5) }
  QTY: { format: 9Q }
structures:
  ST:
    segments:
      00:
        lines:
          100: { element: FINER }
programs:
  LIST:
    numbering: sometimes
    procedure:
      50:
        lines:
          100: MOV 1 RETURN-CODE
`;

export const PLACES = [
  '3:12: error: .*Did you mean format',
  '4:18: error: ',
  '10:27: error: .*Did you mean FINE',
  '13:16: error: ',
  '17:16: error: "MOV" is not an operator',
];

export function expectFiveMistakes(stderr: string, file: string) {
  const reported = stderr.split('\n').filter((line) => line.startsWith(`${file}:`));
  expect(reported.map((line) => line.slice(file.length + 1))).toEqual(
    PLACES.map((place) => expect.stringMatching(`^${place}`)),
  );
}
