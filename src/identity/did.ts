import { base58 } from '@scure/base';
import { sha3 } from './encoding.ts';
import { isEthereumAddress } from './ethereum.ts';

/** What a DID names. The role is part of the DID's bytes. */
export const Role = { account: 0, application: 3, blocklet: 15, any: 63 } as const;

export const DID_PREFIX = 'did:abt:';

const BODY_LENGTH = 22;
const CHECKSUM_LENGTH = 4;
const ED25519_WITH_SHA3 = 1;

export function didFromPublicKey(publicKey: Uint8Array, role: number): string {
  const body = Buffer.alloc(BODY_LENGTH);
  body.writeUInt16BE(role * 1024 + ED25519_WITH_SHA3);
  sha3(publicKey).copy(body, 2);
  return `z${base58.encode(Buffer.concat([body, checksum(body)]))}`;
}

/** The DID of a component that has no key of its own: its name stands in for the public key. */
export function didFromName(name: string): string {
  return didFromPublicKey(Buffer.from(name), Role.any);
}

/** The 26 bytes of a DID, or undefined if the text is not one. */
export function decodeDid(did: string): Buffer | undefined {
  const address = did.startsWith(DID_PREFIX) ? did.slice(DID_PREFIX.length) : did;
  if (!/^z[1-9A-HJ-NP-Za-km-z]{26,36}$/.test(address)) return undefined;
  const bytes = Buffer.from(base58.decode(address.slice(1)));
  return checksum(bytes.subarray(0, BODY_LENGTH)).equals(bytes.subarray(BODY_LENGTH)) ? bytes : undefined;
}

/** An Ethereum address counts as a DID. */
export function isDid(text: string): boolean {
  return decodeDid(text) !== undefined || isEthereumAddress(text.replace(DID_PREFIX, ''));
}

export function roleOfDid(did: string): number | undefined {
  const bytes = decodeDid(did);
  return bytes && bytes.readUInt16BE() >> 10;
}

function checksum(body: Uint8Array): Buffer {
  return sha3(body).subarray(0, CHECKSUM_LENGTH);
}
