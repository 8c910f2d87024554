import { PublicKey, SecretKey } from '../identity/ed25519.ts';
import { parsedVariable } from './variable.ts';

/** The key that all components of an app share, and sign their calls with. */
export const accessKey: () => SecretKey = keyVariable('BLOCKLET_APP_ASK', (text) => new SecretKey(text));

export const appPublicKey: () => PublicKey = keyVariable('BLOCKLET_APP_PK', (text) => new PublicKey(text));

function keyVariable<Key>(name: string, parse: (text: string) => Key): () => Key {
  return parsedVariable(name, (text) => {
    if (!text) throw new Error(`${name} is not set. Run the component with "blockyard start", or set it in your test.`);
    try {
      return parse(text);
    } catch (cause) {
      throw new Error(`${name} is not a key. ${(cause as Error).message}`, { cause });
    }
  });
}
