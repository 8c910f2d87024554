import { hmac, isCsrfTokenOf, signCsrfToken } from '../../protocol/csrf-token.ts';

/** The secret that the host and all of an app's components make CSRF tokens with. */
export function getCsrfSecret(): string {
  const secret = process.env.BLOCKLET_APP_ASK || process.env.BLOCKLET_APP_SK;
  if (secret) return secret;
  throw new Error('BLOCKLET_APP_ASK is not set. Run the component with "blockyard start", or set it in your test.');
}

/** @param subject What the token is bound to: a login token, or the id of a session of your own. */
export function sign(secret: string, subject: string | number): string {
  if (!isSubject(subject)) throw new TypeError('A CSRF token needs a login token or an id to be bound to.');
  return signCsrfToken(checked(secret), String(subject));
}

/** False also for a missing token or subject. */
export function verify(secret: string, token: unknown, subject: string | number | undefined): boolean {
  return isSubject(subject) && isCsrfTokenOf(checked(secret), token, String(subject));
}

export { hmac };
export default { getCsrfSecret, hmac, sign, verify };

/** Otherwise all who lack a session would share the token of "undefined". */
function isSubject(subject: unknown): boolean {
  return typeof subject === 'number' || (typeof subject === 'string' && subject !== '');
}

function checked(secret: string): string {
  if (typeof secret === 'string' && secret !== '') return secret;
  throw new TypeError('The CSRF secret is empty. Pass getCsrfSecret().');
}
