// A passkey in software, written from the WebAuthn standard and sharing no code with what verifies it.
import { generateKeyPairSync, hash, randomBytes, sign } from 'node:crypto';

const PRESENT = 0x01;
const VERIFIED = 0x04;
const HAS_CREDENTIAL = 0x40;

type Cbor = number | string | Buffer | Cbor[] | Map<number | string, Cbor>;

interface Quirks {
  isVerified?: boolean;
  /** An attestation's certificate chain. */
  certificates?: Buffer[];
}

export class Authenticator {
  id = randomBytes(16);
  counter = 0;
  readonly #keys = generateKeyPairSync('ec', { namedCurve: 'P-256' });

  create(options: { challenge: string; rp: { id: string } }, origin: string, quirks: Quirks = {}) {
    const { x = '', y = '' } = this.#keys.publicKey.export({ format: 'jwk' });
    const point = [[-2, Buffer.from(x, 'base64url')] as const, [-3, Buffer.from(y, 'base64url')] as const];
    const key = cbor(new Map<number, Cbor>([[1, 2], [3, -7], [-1, 1], ...point]));
    const head = this.#data(options.rp.id, HAS_CREDENTIAL, quirks);
    const authData = Buffer.concat([head, Buffer.alloc(16), Buffer.of(0, this.id.length), this.id, key]);
    const clientData = clientDataOf('webauthn.create', options.challenge, origin);
    const x5c = quirks.certificates;
    const attStmt = new Map<string, Cbor>(
      x5c && Object.entries({ alg: -7, sig: this.#sign(authData, clientData), x5c }),
    );
    const attestationObject = cbor(
      new Map<string, Cbor>(Object.entries({ fmt: x5c ? 'packed' : 'none', attStmt, authData })),
    );
    return this.#credential({ clientDataJSON: clientData, attestationObject });
  }

  get(options: { challenge: string; rpId: string }, origin: string, quirks: Quirks = {}) {
    this.counter++;
    const authenticatorData = this.#data(options.rpId, 0, quirks);
    const clientDataJSON = clientDataOf('webauthn.get', options.challenge, origin);
    return this.#credential({
      authenticatorData,
      clientDataJSON,
      signature: this.#sign(authenticatorData, clientDataJSON),
    });
  }

  #data(rpId: string, flags: number, { isVerified = true }: Quirks) {
    const rest = Buffer.of(PRESENT | flags | (isVerified ? VERIFIED : 0), 0, 0, 0, this.counter);
    return Buffer.concat([hash('sha256', rpId, 'buffer'), rest]);
  }

  #sign(data: Buffer, clientData: Buffer) {
    return sign('sha256', Buffer.concat([data, hash('sha256', clientData, 'buffer')]), this.#keys.privateKey);
  }

  #credential(fields: Record<string, Buffer>) {
    const id = this.id.toString('base64url');
    const response = Object.entries(fields).map(([name, bytes]) => [name, bytes.toString('base64url')]);
    return { id, rawId: id, type: 'public-key', clientExtensionResults: {}, response: Object.fromEntries(response) };
  }
}

function clientDataOf(type: string, challenge: string, origin: string) {
  return Buffer.from(JSON.stringify({ type, challenge, origin }));
}

function cbor(value: Cbor): Buffer {
  const item = (major: number, size: number, ...parts: Buffer[]) => {
    const length = size < 24 ? [size] : size < 256 ? [24, size] : [25, size >> 8, size & 255];
    return Buffer.concat([Buffer.from(length.with(0, (major << 5) | (length[0] as number))), ...parts]);
  };
  if (typeof value === 'number') return value < 0 ? item(1, -1 - value) : item(0, value);
  if (typeof value === 'string') return item(3, value.length, Buffer.from(value));
  if (Buffer.isBuffer(value)) return item(2, value.length, value);
  if (Array.isArray(value)) return item(4, value.length, ...value.map(cbor));
  return item(5, value.size, ...[...value].flat().map(cbor));
}
