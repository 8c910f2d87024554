/**
 * JSON with object keys sorted at every depth and no whitespace, so that equal data gives equal text to sign.
 * Sorting cannot be left to `JSON.stringify`, which always puts integer keys first.
 */
export function canonicalJson(value: unknown): string {
  return serialize(value, []) ?? 'null';
}

function serialize(input: unknown, ancestors: object[]): string | undefined {
  const value = hasToJson(input) ? input.toJSON('') : input;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (ancestors.includes(value)) throw new TypeError('Cannot sign data that contains itself. Remove the cycle.');

  ancestors.push(value);
  const text = Array.isArray(value) ? serializeArray(value, ancestors) : serializeObject(value, ancestors);
  ancestors.pop();
  return text;
}

function serializeArray(items: unknown[], ancestors: object[]): string {
  return `[${Array.from(items, (item) => serialize(item, ancestors) ?? 'null').join(',')}]`;
}

function serializeObject(object: object, ancestors: object[]): string {
  const members: string[] = [];
  for (const key of Object.keys(object).sort()) {
    const text = serialize((object as Record<string, unknown>)[key], ancestors);
    if (text !== undefined) members.push(`${JSON.stringify(key)}:${text}`);
  }
  return `{${members.join(',')}}`;
}

function hasToJson(value: unknown): value is { toJSON(property: string): unknown } {
  return typeof (value as { toJSON?: unknown } | null | undefined)?.toJSON === 'function';
}
