/**
 * An object that is always whatever `current` returns, so that it stays right after being destructured or imported.
 * @param blank An empty array or object, whichever the view is to pass for.
 */
export function liveView<T extends object>(blank: object, current: () => T): T {
  // console.log looks past a proxy's traps, straight at its target.
  Object.defineProperty(blank, Symbol.for('nodejs.util.inspect.custom'), {
    configurable: true,
    value: () => (Array.isArray(blank) ? current() : { ...current() }),
  });
  return new Proxy(blank, {
    get: (_, key) => Reflect.get(current(), key),
    set: (_, key, value) => Reflect.set(current(), key, value),
    has: (_, key) => Reflect.has(current(), key),
    ownKeys: () => Reflect.ownKeys(current()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(current(), key),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(current(), key, descriptor),
    deleteProperty: (_, key) => Reflect.deleteProperty(current(), key),
    // Freezing the target would make every later read throw.
    preventExtensions: () => false,
  }) as T;
}
