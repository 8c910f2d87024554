const { isDeepStrictEqual } = process.getBuiltinModule('node:util');

/** The fields of `after` that differ from `before`. One that was removed is there as undefined. */
export function changedFields<T>(before: Record<string, T>, after: Record<string, T>): Record<string, T | undefined> {
  const [old, current] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const names = [...new Set([...old.keys(), ...current.keys()])];
  return Object.fromEntries(
    names
      .filter((name) => !isDeepStrictEqual(old.get(name), current.get(name)))
      .map((name) => [name, current.get(name)]),
  );
}

export function applyChanges<T>(target: Record<string, T | undefined>, changes: Record<string, T | undefined>): void {
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) delete target[name];
    else target[name] = value;
  }
}
