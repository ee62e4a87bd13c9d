import { check, propertiesOf, type MessageClass, type Property, type Rpc } from '#contracts';

/** Tried in turn against a property's pattern. Add one here when a new contract fits none. */
const TEXTS = [
  'DEV',
  'READ',
  'E:AMOUNT',
  'AB',
  'E',
  '0001',
  '0001H',
  '1',
  '2026-01-01',
  '00000000-0000-4000-8000-000000000000',
  '0123456789abcdef0123456789abcdef',
];

/** By name, values that make a request be about someone or something other than the caller. */
export type Known = Record<string, unknown>;

function sampleOf(name: string, property: Property, known: Known): unknown {
  const { type, list, nested, schema } = property;
  if (list) return [sampleOf(name, { ...property, list: false }, known)];
  if (nested) return filled(nested, known);
  if (type !== 'string')
    return { integer: Math.max(1, Number(schema.minimum ?? 0)), boolean: false, object: {} }[type];
  const candidates =
    (schema.enum as string[] | undefined) ??
    [known[name], ...TEXTS].filter((each) => typeof each === 'string');
  return candidates.find(
    (text) =>
      new RegExp((schema.pattern as string | undefined) ?? '').test(text) &&
      text.length <= Number(schema.maxLength ?? Infinity),
  );
}

function filled(type: MessageClass, known: Known): Record<string, unknown> {
  const wanted = [...propertiesOf(type)].filter(([name, { optional }]) => !optional || name === 'user');
  return Object.fromEntries(wanted.map(([name, property]) => [name, sampleOf(name, property, known)]));
}

/** A valid request for any contract, so that only the lack of a right can refuse it. */
export function sampleRequest(rpc: Rpc, known: Known): object {
  const request = filled(rpc.request, known);
  expect({ subject: rpc.subject, problems: check(rpc.request, request, 'refuse').problems }).toEqual({
    subject: rpc.subject,
    problems: [],
  });
  return request;
}
