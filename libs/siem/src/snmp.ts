import type { Facts } from '#alerts';
import { cutTo, oneLine } from './text';

const TAG = { integer: 0x02, text: 0x04, oid: 0x06, sequence: 0x30, ticks: 0x43, trap: 0xa7 };
const VERSION_2C = 1;
const UP_TIME = [1, 3, 6, 1, 2, 1, 1, 3, 0];
const TRAP_OID = [1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0];
const TEXT_BYTES = 255;

/** The objects of a trap, numbered from 1. Never reorder them. */
const OBJECTS = [
  'id',
  'text',
  'severity',
  'time',
  'identity',
  'system',
  'user',
  'target',
  'class',
  'resource',
  'job',
] as const;

function digits(number: number, base: number): number[] {
  return number < base ? [number] : [...digits(Math.floor(number / base), base), number % base];
}

function element(tag: number, ...contents: Buffer[]): Buffer {
  const body = Buffer.concat(contents);
  const length = digits(body.length, 256);
  return Buffer.concat([
    Buffer.from(body.length < 128 ? [tag, ...length] : [tag, 128 + length.length, ...length]),
    body,
  ]);
}

function whole(tag: number, number: number): Buffer {
  const bytes = digits(number, 256);
  return element(tag, Buffer.from((bytes[0] ?? 0) < 128 ? bytes : [0, ...bytes]));
}

function oid([first = 0, second = 0, ...arcs]: readonly number[]): Buffer {
  const bytes = [first * 40 + second, ...arcs].flatMap((arc) =>
    digits(arc, 128).map((digit, at, all) => (at < all.length - 1 ? digit + 128 : digit)),
  );
  return element(TAG.oid, Buffer.from(bytes));
}

/** An SNMPv2c trap (RFC 3416), in BER. */
export function snmpTrap(alert: Facts, community: string, enterprise: number, upSeconds: number): Buffer {
  const root = [1, 3, 6, 1, 4, 1, enterprise, 1];
  const binding = (name: readonly number[], value: Buffer): Buffer => element(TAG.sequence, oid(name), value);
  const bindings = [
    binding(UP_TIME, whole(TAG.ticks, Math.floor(upSeconds * 100) % 2 ** 32)),
    binding(TRAP_OID, oid([...root, 0, Number(alert.id)])),
    ...OBJECTS.map((name, at) =>
      binding(
        [...root, 1, at + 1, 0],
        element(TAG.text, Buffer.from(cutTo(oneLine(alert[name] ?? ''), TEXT_BYTES))),
      ),
    ),
  ];
  const header = [Number.parseInt(alert.identity.slice(0, 7), 16), 0, 0].map((each) =>
    whole(TAG.integer, each),
  );
  return element(
    TAG.sequence,
    whole(TAG.integer, VERSION_2C),
    element(TAG.text, Buffer.from(community)),
    element(TAG.trap, ...header, element(TAG.sequence, ...bindings)),
  );
}
