import type { SignedIn } from '../../api-types.ts';
import { api } from './api.ts';
import { Failure } from './failure.ts';
import { adoptLanguage } from './language.ts';
import { leaveFor, pageUrl } from './page.ts';

/** Goes on to the app. */
export function enter({ user, redirect }: SignedIn): Promise<never> {
  adoptLanguage(user.locale);
  return leaveFor(redirect);
}

export async function signOut({ everywhere = false } = {}): Promise<never> {
  try {
    await api('POST /api/account/sign-out', { everywhere });
  } catch (error) {
    // A login that has already ended is as good, unless others were to end with it.
    if (everywhere || !(error instanceof Failure) || error.code !== 'unauthenticated') throw error;
  }
  return leaveFor(pageUrl('signIn'));
}
