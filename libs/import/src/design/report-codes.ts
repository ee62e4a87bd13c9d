import type { Line } from '#model';
import { structureCodes } from '../codes';
import { line } from '../draft';
import type { Elements } from '../elements';
import type { DesignReport } from './design';

/** Gives recovered reports their codes. Programs that print the same report share it. */
export class Reports {
  readonly lines: Line[] = [];
  private readonly taken: Map<string, string>;

  constructor(
    private readonly elements: Elements,
    known: Iterable<string> = [],
  ) {
    this.taken = new Map([...known].map((code) => [code, '']));
  }

  /** Gives the two characters that the reports of one print file start with. */
  add(file: string, reports: readonly DesignReport[]): string {
    const free = (prefix: string): boolean =>
      reports.every(({ code, lines }) =>
        [undefined, JSON.stringify(lines)].includes(this.taken.get(prefix + code)),
      );
    const prefix = [file, ...structureCodes(file)].find(free) ?? file;
    for (const { code, lines } of reports.filter((report) => !this.taken.has(prefix + report.code))) {
      this.taken.set(prefix + code, JSON.stringify(lines));
      for (const { kind, key, content } of lines) {
        const picture =
          typeof content.format === 'string' ? this.elements.printedAs(key.slice(3), content.format) : {};
        this.lines.push(line('R', prefix + code, { ...content, ...picture }, kind, key));
      }
    }
    return prefix;
  }
}
