/** A reader of an environment variable that parses it again only when its text has changed. */
export function parsedVariable<T>(name: string, parse: (text: string | undefined) => T): () => T {
  let last: { text: string | undefined; value: T } | undefined;
  return () => {
    const text = process.env[name];
    if (!last || last.text !== text) last = { text, value: parse(text) };
    return last.value;
  };
}
