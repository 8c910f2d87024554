// Every way in which accounts say no, but for faulty input and too many attempts.
import { HttpError, type HttpErrorDetails } from '../../http/http-error.ts';
import { MAX_PASSKEYS_PER_USER } from './limits.ts';

const ERRORS = {
  unauthenticated: [401, 'You are not signed in. Sign in, then try again.'],
  wrong_credentials: [401, 'That did not match an account. Check it and try again.'],
  wrong_password: [403, 'The current password is not right.'],
  sign_in_again: [403, 'This needs a recent sign-in. Sign in again, then repeat it.'],
  sign_up_closed: [403, 'This app can be joined only by invitation. Ask its owner for one.'],
  forbidden: [403, 'Only owners and admins can manage users.'],
  owners_only: [403, 'Only an owner can make an owner, or change one.'],
  invalid_link: [410, 'This link has expired or has been used. Ask for a new one.'],
  email_unavailable: [409, 'This e-mail address cannot be used. Choose another, or sign in.'],
  last_owner: [409, 'This is the only owner. Make someone else an owner first.'],
  last_credential: [409, 'This is your only way to sign in. Add a password or another passkey first.'],
  too_many_passkeys: [409, `An account can have ${MAX_PASSKEYS_PER_USER} passkeys. Remove one first.`],
  passkeys_unavailable: [
    400,
    'Passkeys need HTTPS and a domain name, or localhost. Use such an address, or a password.',
  ],
  invalid_passkey: [400, 'The passkey could not be checked. Start again.'],
  busy: [503, 'Too many people are signing in at once. Try again in a moment.'],
} as const;

export function accountError(code: keyof typeof ERRORS, details?: HttpErrorDetails): HttpError {
  const [status, message] = ERRORS[code];
  return new HttpError(status, message, code, details);
}
