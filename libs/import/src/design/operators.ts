/** Where a statement stands: the labels of the blocks around it, outermost first, with their levels. */
export type Around = readonly { readonly label: string; readonly level: number }[];

type Rewrite = (groups: readonly string[], around: Around) => string | undefined;

const OPERAND = String.raw`(?:ALL |FUNCTION |LENGTH OF |ADDRESS OF )?(?:'[^']*'|"[^"]*"|[^\s'"()])+(?: (?:OF|IN) \S+)*(?: ?\([^()]*\))*`;
const DIGIT = (digit: number): string => `['"]${digit}['"]`;
const FILE = String.raw`(\w\w)-\w+`;
const ON_FAILURE = String.raw`\nMOVE ${DIGIT(1)} TO IK\nEND-\w+`;
const CLEAR = String.raw`MOVE ${DIGIT(0)} TO IK\n`;
const KEYED = String.raw`(?: INVALID KEY${ON_FAILURE})?`;

const transitive = (verb: string, joiner: string, operator: string): [string, Rewrite] => [
  `${verb} (${OPERAND}) ${joiner} (.+)`,
  ([first = '', rest = '']) => `${operator} ${first} ${rest}`,
];
const onFile = (pattern: string, operator: string): [string, Rewrite] => [
  pattern,
  ([file = '', more = '']) => `${operator} ${file.replace(/00$/, '')} ${more}`.trim(),
];
const rearranged = (from: string, moves: number, to: string, operator: string): [string, Rewrite] => [
  String.raw`MOVE (.+) TO ${from}(?: \(1:\))?\n(?:MOVE DAT\w+ TO DAT[\w ]+\n){${moves}}MOVE ${to} TO (.+)`,
  ([source = '', target = '']) => `${operator} ${source} ${target}`,
];

/** What each operator generates, with a line end between statements. Longer forms come first. */
const FORMS = (
  [
    onFile(String.raw`${CLEAR}READ ${FILE} NEXT AT END${ON_FAILURE}`, 'RN'),
    onFile(String.raw`${CLEAR}(?:READ|RETURN) ${FILE} (?:AT END|INVALID KEY)${ON_FAILURE}`, 'R'),
    onFile(String.raw`${CLEAR}(?:WRITE|RELEASE) (\w\w\d\d)${KEYED}`, 'W'),
    onFile(String.raw`${CLEAR}REWRITE (\w\w\d\d)${KEYED}`, 'RW'),
    onFile(String.raw`${CLEAR}DELETE ${FILE}${KEYED}`, 'DEL'),
    onFile(String.raw`${CLEAR}START ${FILE} KEY (=|>=?|NOT <) \S+${KEYED}`, 'STA'),
    onFile(String.raw`OPEN \S+ (\w\w)-(?:FICHIER|FILE)`, 'OPE'),
    onFile(String.raw`CLOSE (\w\w)-(?:FICHIER|FILE)`, 'CLO'),
    [
      String.raw`MOVE ['"](\w\w)(\d)['"] TO DAT-REQUEST\nMOVE (.+) TO DAT-IN\nPERFORM .+\nMOVE DAT-OUT \(1:\d+\) TO (.+)`,
      ([formats = '', rule = '', source = '', target = '']) => `AD${rule} ${formats} ${source} ${target}`,
    ],
    [
      String.raw`ACCEPT DATOR FROM DATE\nIF DATOA .+\nMOVE .+\nELSE\nMOVE .+\nEND-IF(?:\nMOVE (DATOR|DATCE) TO (.+))?`,
      ([area, target = '']) => `${area === 'DATCE' ? 'ADC' : 'ADT'} ${target}`.trim(),
    ],
    rearranged('DAT6', 4, 'DAT8', 'ADF'),
    rearranged('DAT8E', 3, 'DAT6C', 'ADS'),
    rearranged('DAT6C', 4, 'DAT8C', 'ADM'),
    [
      String.raw`PERFORM VARYING (I\w{4}R) FROM 1 BY 1 UNTIL \S+ > \S+ OR (\S+) \(\S+\) = (.+)\nCONTINUE\nEND-PERFORM`,
      ([, column = '', value = '']) => `SCH ${column} ${value}`,
    ],
    [String.raw`MOVE ALL ${DIGIT(1)} TO FT\nGO TO F20`, () => 'GFT'],
    [String.raw`MOVE ${DIGIT(1)} TO UT-UPR \((\d+)\)`, ([number = '']) => `E ${number}`],
    transitive('MOVE', 'TO', 'M'),
    transitive('ADD', 'TO', 'A'),
    transitive('SUBTRACT', 'FROM', 'S'),
    transitive('MULTIPLY', 'BY', 'MP'),
    transitive('DIVIDE', 'INTO', 'DV'),
    // These operators also take the statement's own words.
    [
      String.raw`(MOVE|ADD|SUBTRACT|DIVIDE) (.+ (?:TO|FROM|BY) .+)`,
      ([verb = '', rest = '']) => `${verb === 'DIVIDE' ? 'DV' : verb.charAt(0)} ${rest}`,
    ],
    ['COMPUTE (.+=.+)', ([text = '']) => `C ${text}`],
    ['DISPLAY (.+)', ([text = '']) => `MES ${text}`],
    [
      String.raw`CALL (\S+)(?: USING( .+))?`,
      ([program = '', parameters = '']) => `CAL ${program}${parameters}`,
    ],
    [
      String.raw`PERFORM F(\w+) THRU F(\w+)-FN`,
      ([first = '', last = '']) => (first === last ? `P ${first}` : `P ${first} ${last}`),
    ],
    ['GO TO F05', () => 'GDI'],
    [
      String.raw`GO TO (F\w+)-(FN|900)`,
      ([label, end], around) => {
        const block = around.find((each) => each.label === label);
        return (
          block &&
          (end === 'FN' && block === around.at(-1) ? 'GF' : `${end === 'FN' ? 'GT' : 'GB'} ${block.level}`)
        );
      },
    ],
  ] satisfies [string, Rewrite][]
).map(([pattern, rewrite]) => [new RegExp(`^${pattern}$`, 'm'), rewrite] as const);

export const LONGEST_FORM = 8;

/** The line of structured code that generates the first of these statements, and how many it takes. */
export function operatorFor(
  statements: readonly string[],
  around: Around,
): { readonly text: string; readonly length: number } | undefined {
  const joined = statements.join('\n');
  for (const [pattern, rewrite] of FORMS) {
    const match = pattern.exec(joined);
    const text = match?.index === 0 ? rewrite(match.slice(1), around) : undefined;
    if (match && text !== undefined) return { text, length: match[0].split('\n').length };
  }
  return undefined;
}
