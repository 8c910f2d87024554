const MAX_ENTRIES = 64;

/** Keeps the latest results of a costly function of texts, such as parsing or deriving a key. */
export function memoize<Texts extends string[], T>(compute: (...texts: Texts) => T): (...texts: Texts) => T {
  const results = new Map<string, T>();
  return (...texts) => {
    const key = JSON.stringify(texts);
    const known = results.get(key);
    if (known !== undefined) return known;
    const result = compute(...texts);
    if (results.size >= MAX_ENTRIES) results.delete(results.keys().next().value as string);
    results.set(key, result);
    return result;
  };
}
