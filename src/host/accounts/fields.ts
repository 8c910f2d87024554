// What users and admins may type.
import { z } from 'zod';
import { NAME_MAX_LENGTH, PASSWORD_LENGTH } from './api-types.ts';

const BUILT_IN_ROLES: readonly string[] = ['owner', 'admin', 'member', 'guest'];

/** Controls, half characters, and the marks that reverse the text around them. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/u;
const EMAIL = /^[^\s@\p{C}]+@[^\s@\p{C}]+$/u;
const EMAIL_CURE = 'Give an e-mail address, such as name@example.com.';
const ROLE_CURE = 'A role starts with a letter, and has up to 32 letters, digits, dashes and underscores.';
const PASSWORD_CURE = `A password has ${PASSWORD_LENGTH.min} to ${PASSWORD_LENGTH.max} characters.`;
const NAME_CURE = `A name has 1 to ${NAME_MAX_LENGTH} characters, on one line.`;
const AVATAR_CURE = 'An avatar is a path on this app or an https address, of up to 1000 characters.';

export function foldEmail(text: string): string {
  return text.trim().toLowerCase().normalize();
}

export const email = z.string(EMAIL_CURE).overwrite(foldEmail).max(254, EMAIL_CURE).regex(EMAIL, EMAIL_CURE);

export const name = z
  .string(NAME_CURE)
  .trim()
  .min(1, NAME_CURE)
  .max(NAME_MAX_LENGTH, NAME_CURE)
  .refine((text) => !UNPRINTABLE.test(text), NAME_CURE);

export const newPassword = z
  .string(PASSWORD_CURE)
  .min(PASSWORD_LENGTH.min, PASSWORD_CURE)
  .max(PASSWORD_LENGTH.max, PASSWORD_CURE);

export const givenPassword = z.string('Give the password.').max(PASSWORD_LENGTH.max, PASSWORD_CURE);

export const role = z
  .string(ROLE_CURE)
  .trim()
  .regex(/^[a-z][\w-]{0,31}$/i, ROLE_CURE)
  .refine((text) => text.toLowerCase() !== 'component', 'The role "component" is that of signed calls. Choose another.')
  .overwrite((text) => (BUILT_IN_ROLES.includes(text.toLowerCase()) ? text.toLowerCase() : text));

export const locale = z.string().regex(/^[a-z]{2,3}(?:-[a-z\d]{2,8}){0,3}$/i, 'Give a locale, such as en or zh-CN.');

export const avatar = z
  .string(AVATAR_CURE)
  .trim()
  .max(1000, AVATAR_CURE)
  .regex(/^(?:(?:\/(?!\/)|https:\/\/[^/\s\p{C}"<>\\])[^\s\p{C}"<>\\]*)?$/iu, AVATAR_CURE);

export const passkey = z.record(z.string(), z.unknown(), 'Give the credential as JSON.');

/** A `redirect` that is of no use is no reason to refuse a sign-in. */
export const redirect = z.string().catch('/');

export const newPasskey = z.object({ passkey, passkeyName: name.optional() });
