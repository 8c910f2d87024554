import { didFromPublicKey, isDid, Role } from '../../identity/did.ts';
import { callableModule } from './callable-module.ts';

/** The DID of a name, which is trimmed first. A DID is returned as it is. */
export function toBlockletDid(name: string | Uint8Array): string {
  if (typeof name === 'string') return isDid(name) ? name : toBlockletDid(Buffer.from(name.trim()));
  if (name instanceof Uint8Array) return didFromPublicKey(name, Role.any);
  throw new TypeError(`toBlockletDid takes a string or a Buffer, not ${typeof name}.`);
}

const required = callableModule(toBlockletDid, { toBlockletDid });

export default toBlockletDid;
export { required as 'module.exports' };
