import {
  browserSupportsWebAuthn,
  browserSupportsWebAuthnAutofill,
  type PublicKeyCredentialCreationOptionsJSON as CreationOptions,
  type PublicKeyCredentialRequestOptionsJSON as RequestOptions,
  startAuthentication,
  startRegistration,
} from '@simplewebauthn/browser';
import type { SignInOptions, WebAuthnJson } from '../../api-types.ts';
import { api } from './api.ts';
import { Failure, type FailureCode } from './failure.ts';

/** A little less than a challenge lasts. */
const RENEWAL_MS = 4 * 60_000;

const FAILURES: Record<string, FailureCode> = {
  NotAllowedError: 'passkey_cancelled',
  AbortError: 'passkey_cancelled',
  InvalidStateError: 'passkey_exists',
  SecurityError: 'passkeys_unavailable',
};

// In this order, since a user agent also names what it descends from.
const BROWSERS = { Edge: /Edg/, Firefox: /Firefox|FxiOS/, Chrome: /Chrome|CriOS/, Safari: /Safari/ };
const SYSTEMS = { iOS: /iPhone|iPad/, Android: /Android/, Windows: /Windows/, macOS: /Mac OS/, Linux: /Linux/ };

export function passkeysWork({ canUsePasskeys }: SignInOptions): boolean {
  return canUsePasskeys && browserSupportsWebAuthn();
}

export async function createPasskey(options: WebAuthnJson): Promise<WebAuthnJson> {
  return { ...(await startRegistration({ optionsJSON: options as unknown as CreationOptions }).catch(explain)) };
}

/** @param useBrowserAutofill Waits until the user picks one from the e-mail field's suggestions. */
export async function askForPasskey(useBrowserAutofill = false): Promise<WebAuthnJson> {
  const optionsJSON = (await api('POST /api/account/sign-in-options', {})) as unknown as RequestOptions;
  return { ...(await startAuthentication({ optionsJSON, useBrowserAutofill }).catch(explain)) };
}

/** Has the browser suggest the user's passkeys, until one is picked or another request takes over. */
export async function suggestPasskeys(onPick: (passkey: WebAuthnJson) => unknown): Promise<void> {
  if (!(await browserSupportsWebAuthnAutofill())) return;
  const renewal = setTimeout(() => suggestPasskeys(onPick), RENEWAL_MS);
  // Nobody has asked for this, so a failure is nothing to show.
  const passkey = await askForPasskey(true).catch(() => undefined);
  clearTimeout(renewal);
  if (passkey) onPick(passkey);
}

/** A name by which to know a passkey again, such as `Safari · iOS`. */
export function deviceName(): string {
  return [BROWSERS, SYSTEMS]
    .flatMap((patterns) => Object.entries(patterns).find(([, pattern]) => pattern.test(navigator.userAgent))?.[0] ?? [])
    .join(' · ');
}

function explain(error: Error): never {
  throw new Failure(FAILURES[error.name] ?? 'passkey_failed');
}
