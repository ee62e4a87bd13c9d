import { countOf, reportData, reportText, type ConversionReport } from '#saf';
import { writeWhole } from './files';
import { EXIT, note } from './outcome';

export interface ConversionOptions {
  readonly out: string;
  readonly report?: string;
  readonly allUsers?: boolean;
  readonly json?: boolean;
}

/** Writes a converted deck, gives its report, and fails if anyone's access was widened. */
export function finishConversion(deck: string, report: ConversionReport, options: ConversionOptions): void {
  const { out, allUsers, json } = options;
  const text = `${json ? JSON.stringify(reportData(report, allUsers), null, 2) : reportText(report, allUsers)}\n`;
  // A deck may hold passwords.
  const mask = process.umask(0o077);
  try {
    writeWhole(out, deck);
  } finally {
    process.umask(mask);
  }
  if (options.report === undefined) process.stdout.write(text);
  else writeWhole(options.report, text);
  const widened = countOf(report, 'widened');
  const written = `Wrote ${out}${options.report === undefined ? '' : ` and ${options.report}`}.`;
  note(
    widened > 0
      ? `${written} It widens access in ${widened} place(s): read the report before you run it.`
      : written,
  );
  if (widened > 0) process.exitCode = EXIT.refused;
}
