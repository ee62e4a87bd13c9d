import type { Content, Dictionary, Line, SourceFile } from '#model';
import { programCodes, structureCodes, takeCode } from './codes';
import { designLines } from './design/design';
import { mismatchOf } from './design/recover';
import { Reports } from './design/report-codes';
import { shareStructures } from './design/share';
import { line, sourceLines, type DraftStructure } from './draft';
import { Elements } from './elements';
import type { ImportOptions } from './import';
import { storableName } from './library';
import { refusalOf, regenerator } from './regenerate';
import { differenceFrom, type SurveyedCopybook, type SurveyedProgram } from './survey';
import { programName } from './uses';

/** One attempt at giving everything its code and its lines. */
export class Plan {
  readonly codes = new Map<SurveyedCopybook | SurveyedProgram | DraftStructure, string>();
  /** All but the text of what is kept as source, which needs no check. */
  readonly lines: Line[];
  private readonly own = new Map<SurveyedCopybook | SurveyedProgram, Line[]>();

  constructor(
    private readonly copybooks: readonly SurveyedCopybook[],
    private readonly programs: readonly SurveyedProgram[],
    private readonly copied: ReadonlyMap<string, SourceFile>,
    private readonly known: Dictionary,
    private readonly options: ImportOptions,
  ) {
    const taken = this.codeCopybooks();
    this.codePrograms();
    const described = copybooks.flatMap((each) => (this.codes.has(each) ? each.drafts.slice(0, 1) : []));
    const { drafts, standsFor } = shareStructures(
      described,
      programs.flatMap((each) => each.design ?? []),
    );
    for (const each of copybooks)
      if (each.drafts[0] && this.codes.has(each))
        this.codes.set(standsFor(each.drafts[0]), this.codes.get(each) ?? '');
    const recovered = drafts.filter((draft) => !this.codes.has(draft));
    for (const draft of recovered)
      this.codes.set(draft, takeCode(taken, [draft.own ?? '', ...structureCodes(draft.own ?? '')]) ?? '');

    const elements = new Elements(drafts, known.elements);
    const reports = new Reports(elements, known.reports.keys());
    const structureLines = (code: string, draft: DraftStructure, keys: Content): Line[] => [
      line('D', code, { ...keys, ...draft.keys }),
      ...elements.segmentLines(code, draft),
    ];
    for (const each of copybooks) {
      const [code, draft] = [this.codes.get(each), each.drafts[0]];
      if (code === undefined) continue;
      const keys = this.memberKeys(each, code);
      this.own.set(each, draft ? structureLines(code, standsFor(draft), keys) : [line('D', code, keys)]);
    }
    for (const each of programs) {
      const { design, programId, member } = each;
      const code = this.codes.get(each) ?? '';
      const external =
        programId !== undefined && /^[A-Z][A-Z0-9]{0,7}$/.test(programId) ? programId : undefined;
      const kept = {
        name: programId ?? member,
        keywords: each.externalFiles.filter((name) => /^[!-~]+$/.test(name)),
        programming: 'source',
        programId: external,
      };
      this.own.set(
        each,
        design
          ? designLines(code, design, (draft) => this.codes.get(standsFor(draft)) ?? '', reports)
          : [line('P', code, kept)],
      );
    }
    const others = recovered.flatMap((draft) => structureLines(this.codes.get(draft) ?? '', draft, {}));
    this.lines = [elements.lines, others, reports.lines, ...this.own.values()].flat();
  }

  keptLines(): Line[] {
    return [...this.own.keys()].flatMap((each) => {
      const described = 'drafts' in each ? each.drafts.length > 0 : each.design !== undefined;
      return described
        ? []
        : sourceLines(
            'drafts' in each ? 'D' : 'P',
            this.codes.get(each) ?? '',
            each.file.text,
            this.options.format,
          );
    });
  }

  /** Regenerates everything that is not kept as source. False if something had to fall back. */
  check(): boolean {
    const context = (this.options.known ?? []).filter((each) => each.type === 'E' || each.type === '*');
    const generate = regenerator([...context, ...this.lines]);
    const elements = new Map(
      this.lines.flatMap((each) => (each.type === 'E' ? [[each.entity, each] as const] : [])),
    );
    let passed = true;
    let done = 0;
    for (const [each, lines] of this.own) {
      const code = this.codes.get(each) ?? '';
      const fail = (number: number, reason: string): void => {
        passed = false;
        each.setback = { place: { file: each.file.name, line: number, column: 1 }, reason };
      };
      if ('drafts' in each && each.drafts.length > 0) {
        const refusal = refusalOf([
          ...lines,
          ...lines.flatMap(({ content }) => elements.get(String(content.element)) ?? []),
        ]);
        const result = refusal === undefined ? generate({ type: 'D', code }) : { problem: refusal };
        const difference = 'problem' in result ? { line: 1 } : differenceFrom(each.entries, result.text);
        if (difference) {
          fail(
            difference.line,
            'problem' in result
              ? `Segments cannot describe it: ${result.problem}`
              : 'Its segments would not give this entry back as it is.',
          );
          each.drafts.shift();
          if (each.drafts.length > 0) each.setback = undefined;
        }
      } else if (!('drafts' in each) && each.design) {
        const mismatch = mismatchOf(each.file, generate({ type: 'P', code }), this.options.format);
        if (mismatch) {
          fail(mismatch.place.line, mismatch.reason);
          each.design = undefined;
        }
      }
      done += 1;
      this.options.progress?.('Checking', done, this.own.size);
    }
    return passed;
  }

  private memberKeys({ member, file, drafts }: SurveyedCopybook, code: string): Content {
    const name = storableName(member);
    const copied = this.copied.get(member.toUpperCase());
    const wanted = copied
      ? copied.text === file.text
      : (this.options.memberFiles ?? this.known.structures.get(code)?.memberFile);
    if (name.toUpperCase() === code && drafts[0]?.native) return {};
    return { name: drafts[0]?.native ? undefined : member, member: name, memberFile: wanted || undefined };
  }

  /** Gives the codes that are then taken. A name that is a code, then Pacbase's record names, choose first. */
  private codeCopybooks(): Set<string> {
    const taken = new Set(this.known.structures.keys());
    const earlier = new Map(
      [...this.known.structures.values()].map((each) => [
        (each.member ?? each.code).toUpperCase(),
        each.code,
      ]),
    );
    const choices: ((each: SurveyedCopybook) => string | undefined)[] = [
      ({ member }) => takeEarlier(earlier, storableName(member)),
      ({ member }) => takeCode(taken, /^[A-Z][A-Z0-9]$/i.test(member) ? [member.toUpperCase()] : []),
      ({ drafts }) => takeCode(taken, drafts[0]?.own === undefined ? [] : [drafts[0].own]),
      ({ member }) => takeCode(taken, structureCodes(member)),
    ];
    for (const choose of choices) this.assign(this.copybooks, choose);
    return taken;
  }

  private codePrograms(): void {
    const taken = new Set(this.known.programs.keys());
    const earlier = new Map([...this.known.programs.values()].map((each) => [programName(each), each.code]));
    const nameOf = (each: SurveyedProgram): string => each.programId ?? each.member.toUpperCase();
    const choices: ((each: SurveyedProgram) => string | undefined)[] = [
      (each) => takeEarlier(earlier, nameOf(each)),
      (each) =>
        takeCode(
          taken,
          [each.design?.code ?? '', nameOf(each), each.member.toUpperCase()].filter((name) =>
            /^[A-Z][A-Z0-9]{0,5}$/.test(name),
          ),
        ),
      (each) => takeCode(taken, programCodes(nameOf(each))),
    ];
    for (const choose of choices) this.assign(this.programs, choose);
  }

  private assign<T extends SurveyedCopybook | SurveyedProgram>(
    all: readonly T[],
    choose: (each: T) => string | undefined,
  ): void {
    for (const each of all) {
      const code = this.codes.get(each) ?? choose(each);
      if (code !== undefined) this.codes.set(each, code);
    }
  }
}

function takeEarlier(earlier: Map<string, string>, name: string): string | undefined {
  const code = earlier.get(name.toUpperCase());
  earlier.delete(name.toUpperCase());
  return code;
}
