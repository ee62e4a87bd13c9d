import { matcherOf, type Labels, type Matcher } from '#alerts';
import type { Queries } from '#platform';

/** Gives a function that finds the silence which now mutes an alert. */
export async function silencer(queries: Queries): Promise<(alert: Labels) => number | undefined> {
  const rows = await queries.rows<{ number: number; matchers: Matcher[] }>(
    'SELECT number, matchers FROM silences WHERE starts <= now() AND ends > now() ORDER BY number',
  );
  const silences = rows.map(({ number, matchers }) => ({ number, matches: matcherOf(matchers) }));
  return (alert) => silences.find(({ matches }) => matches(alert))?.number;
}
