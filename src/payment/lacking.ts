import { CallError } from '../sdk/calls/call-error.ts';

export type Lacking<Name extends string> = Record<Name, (...args: unknown[]) => Promise<never>>;

/** Methods of the published client that billing has no counterpart for. Each rejects, and says so. */
export function lacking<const Name extends string>(resource: string, ...names: Name[]): Lacking<Name> {
  const refusal = (name: string) => async (): Promise<never> => {
    const scope = 'Its billing meters usage against credit that the app or its owner grants, and takes no payments.';
    throw new CallError('ERR_NOT_SUPPORTED', `Blockyard lacks ${resource}.${name}. ${scope}`);
  };
  return Object.fromEntries(names.map((name) => [name, refusal(name)])) as Lacking<Name>;
}
