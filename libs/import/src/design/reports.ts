import type { Content } from '#model';
import type { Entry } from '#reader';
import type { Block } from './blocks';
import { numbered, type DesignReport } from './design';
import { plainValue, VALUE, type Listing } from './listing';
import { guarded } from './procedure';
import { recordsIn } from './records';
import { FieldReader, type Sum } from './report-fields';

type ReportLine = DesignReport['lines'][number];

const DEFAULTS = { width: 132, pageLines: 60, queueSize: 100, integerDigits: 11, decimalDigits: 7 };

/** The reports of a print file, from its area `6-dd00`, their tables and their functions `8r`. */
export function recoverReports(
  file: string,
  blocks: readonly Block[],
  listing: Listing,
  takesLabels: boolean,
): DesignReport[] {
  const areas = recordsIn(listing.storage, new RegExp(`^6-${file}00$`))[0]?.entry.children ?? [];
  const reports = areas.map((area) => new ReportReader(file, area, blocks, listing).read());
  // A report with labels alone has no area, and so no file that shows.
  const alone = listing
    .findAll('^05 (\\w)-LIB$')
    .flat()
    .filter((code) => takesLabels && !listing.find(`^05 6-\\w\\w00-${code} `));
  return [
    ...reports,
    ...alone.map((code) => ({
      code,
      spooled: false,
      lines: [definition({ width: labelWidth(code, listing) }), ...labelsOf(code, listing)],
    })),
  ];
}

function definition(keys: Content): ReportLine {
  const given = Object.entries(keys).filter(
    ([key, value]) => value !== (DEFAULTS as Content)[key] && !Number.isNaN(value),
  );
  return { kind: 'definition', key: '', content: Object.fromEntries(given) };
}

function labelWidth(code: string, listing: Listing): number {
  return Number(listing.find(`^10 1-LI00-${code} PICTURE X \\( (\\d+) `)?.[0]);
}

/** The literals of the FILLERs under a group, joined. */
function textUnder(group: string, listing: Listing): string {
  const [fillers = ''] = listing.find(`^\\d\\d ${group}(?: .*)?\\n((?:\\d\\d FILLER .*\\n)*)`) ?? [];
  return [...fillers.matchAll(new RegExp(`VALUE (?=['"])(${VALUE})`, 'g'))]
    .map(([, text = '']) => plainValue(text))
    .join('');
}

function labelsOf(code: string, listing: Listing): ReportLine[] {
  return listing.findAll(`^10 ${code}-LIB(\\d\\d)$`).map(([key = '']) => ({
    kind: 'label',
    key,
    content: { text: textUnder(`${code}-LIB${key}`, listing) },
  }));
}

class ReportReader {
  private readonly code: string;
  private readonly routines = new Map<string, string[]>();
  private readonly sums = new Map<string, readonly Sum[]>();

  constructor(
    private readonly file: string,
    private readonly area: Entry,
    private readonly blocks: readonly Block[],
    private readonly listing: Listing,
  ) {
    this.code = area.name.slice(-1);
  }

  read(): DesignReport {
    const { code, file, listing } = this;
    const line = `6-${file}${code}00`;
    const around = this.area.children.filter((entry) => entry.redefines === undefined);
    const spooled = around.some(
      ({ name, picture }) => name !== line && !(picture?.text === 'X' && /-(?:SAUT|LSKP)$/.test(name)),
    );
    const fields = [
      ...(spooled ? this.fields('00', around) : []),
      ...this.area.children.flatMap((entry) =>
        entry.redefines === undefined ? [] : this.fields(entry.name.slice(-2), entry.children),
      ),
    ];
    const categories = this.blocks
      .filter((block) => new RegExp(`^8${code}(?!ZZ)[A-Z]{2}$`).test(block.code))
      .flatMap((block) => this.category(block));
    const own = this.block('');
    const guard = own && guarded(own).guard;
    const width = around.find(({ name }) => name === line)?.picture?.size;
    const [integers, decimals] =
      listing.find(`^\\d\\d [TG]${code}\\d\\d-\\w+ PICTURE S9 \\( (\\d+) \\)(?: V9 \\( (\\d+) \\))?`) ?? [];
    const queued = listing.find(`^05 TS-${code}-`) !== undefined;
    const keys = {
      name: own?.title || undefined,
      width,
      labelWidth: labelWidth(code, listing) === width ? undefined : labelWidth(code, listing),
      pageLines: Number(listing.find(`^10 5-${file}00-${code}(?:CLM|LCM) .* \\+(\\d+)$`)?.[0]),
      queueSize: queued
        ? Number(listing.find('^05 CAT PICTURE XX OCCURS (\\d+)')?.[0]) - 1
        : categories.length > 0
          ? 0
          : undefined,
      advancing: this.block('99')?.body.some(({ text }) => text.includes(' BEFORE ADVANCING '))
        ? 'before'
        : undefined,
      integerDigits: Number(integers),
      decimalDigits: integers === undefined ? undefined : Number(decimals ?? 0),
      condition: guard && listing.typed(guard),
    };
    return { code, spooled, lines: [definition(keys), ...labelsOf(code, listing), ...fields, ...categories] };
  }

  private block(suffix: string): Block | undefined {
    return this.blocks.find((block) => block.code === `8${this.code}${suffix}`);
  }

  /** A routine is performed whichever line prints its structure, so each goes to the next such line. */
  private nextRoutine(structure: string): string | undefined {
    const body = this.block(structure)?.body ?? [];
    const left =
      this.routines.get(structure) ??
      body.flatMap(({ text }, at) =>
        body[at - 1]?.text.includes(' TO DAT-IN')
          ? []
          : (/^PERFORM F(\w+) THRU F\1-FN$/.exec(text)?.[1] ?? []),
      );
    this.routines.set(structure, left);
    return left.shift();
  }

  private fields(structure: string, entries: readonly Entry[]): ReportLine[] {
    const reader = new FieldReader(this.block(structure), this.listing);
    this.sums.set(structure, reader.sums);
    let next = 1;
    return entries.flatMap(({ name, picture, clauses }): ReportLine[] => {
      const column = next;
      next += picture?.size ?? 0;
      if (name === 'FILLER') return [];
      const element = name.split('-')[2] ?? 'LIGNE';
      if (element === 'LIGNE')
        return [{ kind: 'field', key: `${structure}.${element}`, content: { column } }];
      const totalled = this.listing.find(`^\\d\\d [TG]${this.code}${structure}-${element} `) !== undefined;
      const filled = reader.read(name, totalled);
      const automatic = structure === '00' && filled.source === element;
      return [
        {
          kind: 'field',
          key: `${structure}.${element}`,
          content: {
            column,
            format: picture?.text,
            blankWhenZero: clauses.length > 0 || undefined,
            ...(automatic ? {} : filled),
          },
        },
      ];
    });
  }

  /** Nothing for a sub-function of the user's own. */
  private category(block: Block): ReportLine[] {
    const { code, listing } = this;
    const category = block.code.slice(2);
    const { guard, body } = guarded(block);
    const text = body.map((sentence) => sentence.text).join('\n');
    const detail = new RegExp(
      `(?:ADD|COMPUTE) (?![TG]${code}\\d\\d-\\w+ \\( \\d \\) TO )(?:[^\\n]*? TO )?[TG]${code}(\\d\\d)-`,
    ).exec(text)?.[1];
    const printed = listing.find(`^05 ${code}-${category}-NL `) !== undefined;
    if (!printed && detail === undefined) return [];

    const direct = text.slice(text.lastIndexOf(`ADD ${code}-${category}-NL TO`));
    const triplets =
      textUnder(`ABS-${code}-${category}`, listing).match(/.{6}/g) ??
      [...direct.matchAll(/MOVE .(\d{6}). TO ST-SLS/g)].map((match) => match[1] ?? '');
    const absolute =
      listing.find(`^10 ABS-${code}-${category} .* VALUE .\\*`) !== undefined || direct.includes('TO ST-ABS');
    const feeding = triplets.findIndex((triplet) => triplet.slice(0, 2) === detail);
    const lines = triplets.map((triplet, at): Content => {
      const [structure = '', label, skip] = triplet.match(/../g) ?? [];
      const sum = this.sums
        .get(structure)
        ?.find((each) => each.category === category && (each.rank ?? at + 1) === at + 1);
      return {
        label: label === '00' ? undefined : label,
        structure: structure === '00' ? undefined : structure,
        type: at === feeding ? 'detail' : at === 0 ? this.edge(category) : undefined,
        total: sum?.total,
        totalReport: sum?.report === code ? undefined : sum?.report,
        totalStructure: sum?.structure === structure ? undefined : sum?.structure,
        skip: skip === '01' ? undefined : Number(skip),
        absolute: (at === 0 && absolute) || undefined,
        routine: this.nextRoutine(structure),
      };
    });
    if (!printed) lines.push({ structure: detail, type: 'hidden-detail' });

    // A category that feeds totals has its condition inside, between the opening and the closing of the levels.
    const inner = body.find(
      (sentence) =>
        /^IF (?!(?:NRP|IBL) NOT = ZERO |(?:NRD|FBL) )/.test(sentence.text) &&
        (!printed || sentence.text.includes(` ${code}-${category}-NL `)),
    );
    const end = inner?.tokens.findIndex(
      (token, at) => at > 0 && ['ADD', 'COMPUTE', 'IF', 'MOVE'].includes(token.text),
    );
    const condition = guard ?? (detail === undefined ? undefined : inner?.tokens.slice(1, end));
    const repeat = new RegExp(`MOVE ((?:(?!MOVE ).)*) TO J${this.file}${code}${category}M`).exec(text)?.[1];
    const keys = numbered(lines.map(() => undefined));
    return [
      {
        kind: 'category',
        key: category,
        content: {
          name: block.title === `Category ${category}` ? undefined : block.title,
          condition: condition && listing.typed(condition),
          repeat,
        },
      },
      ...lines.map((content, at) => ({ kind: 'print', key: `${category}.${keys[at] ?? ''}`, content })),
    ];
  }

  /** When a repeated category fills the page, the footers are printed, then the headers from the one that starts a page. */
  private edge(category: string): string | undefined {
    const { code, file } = this;
    const [overflow = ''] = this.listing.find(`-NL > 5-${file}00-${code}\\w+ (.*) END-PERFORM`) ?? [];
    const edges = [
      ...overflow.matchAll(new RegExp(`(MOVE \\d+ TO 5-\\S+ )?ADD ${code}-(\\w\\w)-NL`, 'g')),
    ].slice(0, -1);
    const at = edges.findIndex((match) => match[2] === category);
    const firstHeader = edges.findIndex(
      (match, index) =>
        match[1]?.startsWith('MOVE 1 ') === true || (match[2] ?? '') < (edges[index - 1]?.[2] ?? ''),
    );
    return at < 0 ? undefined : at < firstHeader ? 'footer' : 'header';
  }
}
