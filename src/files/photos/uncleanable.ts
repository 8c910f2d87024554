/** Thrown where cleaning could harm a picture or miss something. The message is the reason that the app is given. */
export class Uncleanable extends Error {}

export function damaged(what: string): Uncleanable {
  return new Uncleanable(`The file is damaged: ${what}.`);
}

export function beyondLimit(limit: string): Uncleanable {
  return new Uncleanable(`The file has more than ${limit}.`);
}

/** Metadata that cannot be read tells a viewer nothing either, so it is dropped and the picture is still cleaned. */
export async function unlessDamaged<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof Uncleanable) return undefined;
    throw error;
  }
}
