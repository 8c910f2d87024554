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

/** Undefined if the browser suggests none, or the user signs in another way. */
export async function passkeyFromAutofill(): Promise<WebAuthnJson | undefined> {
  return (await browserSupportsWebAuthnAutofill()) ? askForPasskey(true).catch(() => undefined) : undefined;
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
