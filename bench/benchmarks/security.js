// Signing a small object and verifying it by the public key; encrypting 100 characters and decrypting them.
/** @import { Benchmark } from '../harness/types.js' */
import { SecretKey } from '../../dist/identity/ed25519.js';
import { GUARDED, startProgram } from '../harness/processes.js';

const SIGNATURES = 'sign and verify, pairs/s';
const CIPHERS = 'encrypt and decrypt, pairs/s';
const floor = 'raw node:crypto';

/** @type {Benchmark} */
export default async function security(context) {
  const key = SecretKey.generate();
  const env = {
    ...GUARDED,
    BLOCKLET_APP_SK: key.hex,
    BLOCKLET_APP_PK: key.publicKey.hex,
    BLOCKLET_APP_EK: SecretKey.generate().hex,
    BLOCKLET_DID: 'zApp',
  };

  /** @param {string} url */
  async function rateAt(url) {
    const response = await fetch(`${url}?ms=${context.quick ? 500 : 2000}`);
    if (!response.ok) throw new Error(await response.text());
    return Number(await response.text());
  }

  /** @param {string} SDK */
  async function subject(SDK) {
    const { url } = await startProgram(context, 'security.js', { ...env, SDK });
    return async () => ({ [SIGNATURES]: await rateAt(`${url}/signature`), [CIPHERS]: await rateAt(`${url}/cipher`) });
  }

  return {
    subjects: {
      blockyard: await subject('ours'),
      'published SDK': await subject('published'),
      [floor]: await subject('raw'),
    },
    goals: [
      { metric: SIGNATURES, peer: 'published SDK', atLeast: 10 },
      { metric: CIPHERS, peer: 'published SDK', atLeast: 25 },
    ],
    floor,
    warmUp: true,
  };
}
