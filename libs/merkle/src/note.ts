// C2SP signed notes, with Ed25519.
import {
  createPrivateKey,
  createPublicKey,
  hash,
  randomBytes,
  sign,
  verify,
  type KeyObject,
} from 'node:crypto';

export class NoteError extends Error {}

const ED25519 = 1;
const ID_BYTES = 4;
const KEY_BYTES = 32;
const MAX_SIGNATURES = 100;
const PRIVATE = 'PRIVATE+KEY+';
/** The DER that comes before a bare Ed25519 key. */
const PKCS8 = Buffer.from('302e020100300506032b657004220420', 'hex');
const SPKI = Buffer.from('302a300506032b6570032100', 'hex');

/** Refuses the loose forms that Buffer would take. */
export function fromBase64(text: string): Buffer | undefined {
  const bytes = Buffer.from(text, 'base64');
  return bytes.toString('base64') === text ? bytes : undefined;
}

function idOf(name: string, publicKey: Buffer): string {
  return hash('sha256', Buffer.concat([Buffer.from(`${name}\n`), Buffer.of(ED25519), publicKey])).slice(
    0,
    2 * ID_BYTES,
  );
}

function keyText(name: string, id: string, key: Buffer): string {
  return `${name}+${id}+${Buffer.concat([Buffer.of(ED25519), key]).toString('base64')}`;
}

function readKey(text: string): { name: string; id: string; key: Buffer } {
  const [, name = '', id = '', encoded = ''] = /^([^\s+]+)\+([0-9a-f]{8})\+(\S+)$/u.exec(text) ?? [];
  const bytes = fromBase64(encoded);
  if (bytes?.length !== 1 + KEY_BYTES || bytes[0] !== ED25519)
    throw new NoteError('The key is not an Ed25519 key of the form name+id+base64.');
  return { name, id, key: bytes.subarray(1) };
}

export class Verifier {
  readonly name: string;
  readonly id: string;
  private readonly key: KeyObject;

  constructor(readonly text: string) {
    const { name, id, key } = readKey(text);
    if (id !== idOf(name, key)) throw new NoteError("The key's id does not match the key.");
    this.name = name;
    this.id = id;
    this.key = createPublicKey({ key: Buffer.concat([SPKI, key]), format: 'der', type: 'spki' });
  }

  accepts(text: string, signature: Buffer): boolean {
    return verify(null, Buffer.from(text), this.key, signature);
  }
}

export class Signer {
  readonly verifier: Verifier;
  private readonly key: KeyObject;

  constructor(
    name: string,
    private readonly seed: Buffer,
  ) {
    this.key = createPrivateKey({ key: Buffer.concat([PKCS8, seed]), format: 'der', type: 'pkcs8' });
    const publicKey = createPublicKey(this.key).export({ format: 'der', type: 'spki' }).subarray(SPKI.length);
    this.verifier = new Verifier(keyText(name, idOf(name, publicKey), publicKey));
  }

  static generate(name: string): Signer {
    return new Signer(name, randomBytes(KEY_BYTES));
  }

  /** Reads the form that `secret` gives, which is also that of Go's sumdb/note. */
  static read(text: string): Signer {
    const { name, id, key } = readKey(text.startsWith(PRIVATE) ? text.slice(PRIVATE.length) : '');
    const signer = new Signer(name, key);
    if (signer.verifier.id !== id) throw new NoteError("The key's id does not match the key.");
    return signer;
  }

  secret(): string {
    return PRIVATE + keyText(this.verifier.name, this.verifier.id, this.seed);
  }

  /** The text ends with a line end. */
  sign(text: string): string {
    const { name, id } = this.verifier;
    const signature = Buffer.concat([Buffer.from(id, 'hex'), sign(null, Buffer.from(text), this.key)]);
    return `${text}\n— ${name} ${signature.toString('base64')}\n`;
  }
}

/** Gives a note's text. Signatures by other keys are ignored; a known key must have signed, and none may fail. */
export function openNote(note: string, known: readonly Verifier[]): string {
  const split = note.lastIndexOf('\n\n');
  if (split < 0 || !note.endsWith('\n') || /[^\n\x20-\u{10ffff}]|\p{Cs}/u.test(note))
    throw new NoteError('It is not a signed note.');
  const text = note.slice(0, split + 1);
  const lines = note.slice(split + 2, -1).split('\n');
  if (lines.length > MAX_SIGNATURES) throw new NoteError(`It has more than ${MAX_SIGNATURES} signatures.`);
  let signed = false;
  for (const line of lines) {
    const [, name, encoded = ''] = /^— ([^\s+]+) (\S+)$/u.exec(line) ?? [];
    const bytes = fromBase64(encoded);
    if (!bytes || bytes.length <= ID_BYTES) throw new NoteError('A signature line is malformed.');
    const verifier = known.find(
      (each) => each.name === name && each.id === bytes.toString('hex', 0, ID_BYTES),
    );
    if (verifier && !verifier.accepts(text, bytes.subarray(ID_BYTES)))
      throw new NoteError(`The signature of ${verifier.name} does not match its text.`);
    signed ||= verifier !== undefined;
  }
  if (!signed)
    throw new NoteError(`It is not signed by ${known.map(({ name, id }) => `${name}+${id}`).join(' or ')}.`);
  return text;
}
