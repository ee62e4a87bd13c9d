import type { Content, Line } from '#model';
import { line, type DraftStructure } from '../draft';
import type { Reports } from './report-codes';

/** A line under a program. One that calls a structure gets that structure's code when all codes are known. */
export interface DesignLine {
  readonly kind: string;
  readonly key: string;
  readonly content: Content;
  readonly structure?: DraftStructure;
  /** The code that the structure has in the program. */
  readonly as?: string;
  readonly reports?: readonly DesignReport[];
}

/** A report without the code of its print file's structure, which is chosen last. */
export interface DesignReport {
  /** Its last character. */
  readonly code: string;
  /** Its lines go into records with fields around them. */
  readonly spooled: boolean;
  readonly lines: readonly Pick<DesignLine, 'kind' | 'key' | 'content'>[];
}

export interface Design {
  /** The code that its stamps give. */
  readonly code: string;
  readonly keys: Content;
  readonly lines: readonly DesignLine[];
}

export function structuresOf({ lines }: Design): DraftStructure[] {
  return [...new Set(lines.flatMap((each) => each.structure ?? []))];
}

export function designLines(
  code: string,
  design: Design,
  codeOf: (draft: DraftStructure) => string,
  printed: Reports,
): Line[] {
  const { programId = design.code } = design.keys;
  const lines = design.lines.map(({ kind, key, content, structure, as, reports }) => {
    const called = structure ? codeOf(structure) : reports && printed.add(key, reports);
    const renamed = called !== as;
    const call =
      kind === 'file'
        ? { structure: renamed ? called : undefined }
        : { structure: called, as: renamed ? as : undefined };
    return line(
      'P',
      code,
      called === undefined
        ? content
        : { ...content, ...call, reports: reports?.map((report) => report.code) },
      kind,
      key,
    );
  });
  return [
    line('P', code, { ...design.keys, programId: programId === code ? undefined : programId }),
    ...lines,
  ];
}

/** The line numbers that tags give, if they all do and are in order; else from 100, ten apart. */
export function numbered(wanted: readonly (string | undefined)[]): string[] {
  const usable = wanted.every(
    (each, at) => each !== undefined && /^\d{3,6}$/.test(each) && Number(each) > Number(wanted[at - 1] ?? -1),
  );
  return wanted.map((each, at) => (usable ? (each ?? '') : String(100 + 10 * at)));
}
