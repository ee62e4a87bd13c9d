import { ALERT_LABELS, type AlertListing, type AlertMatcher } from '#contracts';
import { EXIT, print, wrongUsage } from './outcome';
import { printable } from './streaming';

const FAILED = 12;

/** Reads `name=value`, with any of Alertmanager's four operators, and the value in quotes or not. */
export function readMatcher(text: string): AlertMatcher {
  const [, given, operator, value = ''] = /^\s*(\w+)\s*(=~|!~|!=|=)\s*(.*)$/s.exec(text) ?? [];
  const name = ALERT_LABELS.find((each) => each === given);
  if (!name)
    throw wrongUsage(
      `${printable(text)} is no matcher. Write one such as id=1105, on any of ${ALERT_LABELS.join(', ')}.`,
    );
  return { name, operator: operator as AlertMatcher['operator'], value: value.replace(/^"(.*)"$/s, '$1') };
}

export function matcherText({ name, operator, value }: AlertMatcher): string {
  return printable(name + operator + value);
}

export function printListing(
  json: boolean | undefined,
  listing: AlertListing,
  lines = listing.messages,
): void {
  print(json, listing, lines.map(printable).join('\n'));
  if (listing.code >= FAILED) process.exitCode = EXIT.refused;
}
