import {
  checkDeckLines,
  isRecord,
  MAX_DECK_USERS,
  Refusal,
  SIGN_ONS,
  signOnLines,
  type LineCredentials,
  type Rpc,
} from '#contracts';
import { withoutUserPasswords } from '#dsms';
import { cleanText } from '#model';
import type { Bus, Envelope } from '#platform';
import { takePasswords } from '#saf';

/** A request whose decks have lost their passwords, with the sign-on of each control line beside them. */
export async function withoutPasswords(
  bus: Bus,
  rpc: Rpc,
  request: Record<string, unknown>,
  envelope: Envelope,
): Promise<object> {
  // Lines that repeat a user and a password share one sign-on.
  const credentials = new Map<string, LineCredentials & { places: string[] }>();
  let decks = 0;
  const blank = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(blank);
    if (isRecord(value) && value.base64 !== undefined)
      throw new Refusal(
        'invalid-request',
        'A deck must be sent as text, so that its passwords can be taken off.',
      );
    if (isRecord(value)) return { ...value, text: blank(value.text) };
    if (typeof value !== 'string') return value;
    checkDeckLines(value);
    const deck = cleanText(value);
    const { text, lines } = takePasswords(
      rpc.service === 'change-control' ? withoutUserPasswords(deck) : deck,
    );
    for (const { line, user, password } of lines.filter((each) => each.user !== '')) {
      const key = user.padEnd(8) + password;
      const known = credentials.get(key) ?? { user, password, places: [] };
      credentials.set(key, known);
      known.places.push(`${decks}:${line}`);
    }
    decks += 1;
    return text;
  };
  const blanked = Object.fromEntries((rpc.http?.decks ?? []).map((name) => [name, blank(request[name])]));
  if (credentials.size > MAX_DECK_USERS)
    throw new Refusal('too-large', `The control lines of a request may name ${MAX_DECK_USERS} users.`);
  const asked = [...credentials.values()];
  const lines = asked.map(({ user, password }) => ({ user, password }));
  const product = ['repository', 'generation'].includes(rpc.service) ? 'pacbase' : 'dsms';
  const answers = lines.length === 0 ? [] : (await bus.call(signOnLines, { product, lines }, envelope)).lines;
  const signOns = asked.flatMap(({ places }, index) => places.map((at) => [at, answers[index]] as const));
  return { ...request, ...blanked, [SIGN_ONS]: Object.fromEntries(signOns) };
}
