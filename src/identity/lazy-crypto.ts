// What node:crypto lacks. Few programs need it, so it loads on first use, with `require`, which keeps wallets synchronous.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

export function keccak(bytes: Uint8Array): Buffer {
  const hashes: typeof import('@noble/hashes/sha3.js') = require('@noble/hashes/sha3.js');
  return Buffer.from(hashes.keccak_256(bytes));
}

export function loadSecp256k1(): typeof import('@noble/curves/secp256k1.js').secp256k1 {
  return require('@noble/curves/secp256k1.js').secp256k1;
}

export function loadHdKey(): typeof import('@scure/bip32').HDKey {
  return require('@scure/bip32').HDKey;
}
