/** A store that cannot be used, with the cause and the cure in its message. */
export class StoreError extends Error {
  override readonly name = 'StoreError';
}
