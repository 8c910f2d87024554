// The pages and the JSON API of accounts. This file imports nothing, so browser code can use it too.
// Every path is below /.well-known/service. A failure is `{error, code}`, and may also name a `field`.
// Bodies need `content-type: application/json`. A route that needs a login and changes something also needs the value
// of the `x-csrf-token` cookie in a header of that name; read the cookie for each request.

/**
 * A one-time token travels in the fragment (`/join#token=…`), which browsers put in neither requests nor `Referer`.
 * Every page takes `?locale=`.
 */
export const PAGES = {
  /** `?redirect=`: where to go afterwards. `?again=1`: ask even someone who is signed in. */
  signIn: '/login',
  /** `#token=` for the owner's setup or an invitation, and none for free sign-up. `?redirect=`. */
  join: '/join',
  /** `#token=`. */
  reset: '/reset',
  /** Needs a login. */
  profile: '/user',
} as const;

export const PASSWORD_LENGTH = { min: 8, max: 256 } as const;
export const NAME_MAX_LENGTH = 100;

export type Provider = 'email' | 'passkey';

export interface ConnectedAccount {
  provider: Provider;
  did: string;
}

/** What components, events and pages may know of a user. Times are ISO 8601. */
export interface User {
  did: string;
  fullName: string;
  /** In lower case. Nobody has verified it. */
  email: string;
  /** Never empty: the user's own address, or the path of a picture that the host draws. */
  avatar: string;
  /** `owner`, `admin`, `member`, `guest` or a custom one. */
  role: string;
  locale: string;
  /** How the user joined. */
  sourceProvider: Provider;
  /** One for the password and one for each passkey. */
  connectedAccounts: ConnectedAccount[];
  createdAt: string;
  updatedAt: string;
  lastLoginAt: string | null;
}

export interface Passkey {
  /** The DID of its connected account. */
  did: string;
  name: string;
  createdAt: string;
  lastUsedAt: string | null;
}

/** What users see of themselves. */
export interface Account {
  user: User;
  /** Empty while the host's picture is used. */
  customAvatar: string;
  hasPassword: boolean;
  passkeys: Passkey[];
}

/** WebAuthn options and credentials in their standard JSON form, as `parse…OptionsFromJSON` and `toJSON` have it. */
export type WebAuthnJson = Record<string, unknown>;

/** A first way to sign in. The passkey answers the options of `POST /api/account/new-passkey-options`. */
export type NewCredential = { password: string } | { passkey: WebAuthnJson; passkeyName?: string };

/** The reply also sets the login's cookies. */
export interface SignedIn {
  user: User;
  /** The request's `redirect` if that stays on the app, otherwise `/`. Go only here. */
  redirect: string;
}

export interface SignInOptions {
  /** False until the link that the host printed has been used. */
  hasOwner: boolean;
  /** Anyone may join without a link. */
  canSignUp: boolean;
  /** False on an IP address, and on plain HTTP anywhere but `localhost`. */
  canUsePasskeys: boolean;
  /** Where they do work if not here, such as `http://localhost:3000`. */
  passkeyOrigin: string | null;
}

export interface LinkInfo {
  kind: 'setup' | 'invitation' | 'reset';
  role: string;
  /** If set, it is the only address that the link is good for. */
  email: string | null;
  expiresAt: string;
}

/** Any route may answer with these. */
export type CommonErrorCode =
  | 'invalid_input' // 400, with `field`
  | 'invalid_json' // 400
  | 'csrf' // 403
  | 'body_too_large' // 413
  | 'json_required' // 415
  | 'too_many_attempts' // 429, with Retry-After in seconds
  | 'internal_error' // 500
  | 'busy'; // 503, with Retry-After

export type AccountErrorCode =
  | 'unauthenticated' // 401
  | 'wrong_credentials' // 401; the same for an unknown address, a wrong password and an unknown passkey
  | 'wrong_password' // 403
  | 'sign_in_again' // 403: the sign-in is over 15 minutes old. Send the user to the sign-in page with `again=1`.
  | 'sign_up_closed' // 403
  | 'invalid_link' // 410: unknown, used or expired
  | 'email_unavailable' // 409
  | 'last_credential' // 409
  | 'too_many_passkeys' // 409
  | 'passkeys_unavailable' // 400
  | 'invalid_passkey' // 400: it does not answer a current challenge
  | 'not_found'; // 404

export interface ApiError {
  error: string;
  code: CommonErrorCode | AccountErrorCode;
  field?: string;
}

interface Call<Request, Reply, Code extends AccountErrorCode = never> {
  request: Request;
  reply: Reply;
  error: Code | CommonErrorCode;
}

type Nothing = Record<string, never>;
type NewPasskeyError = 'passkeys_unavailable' | 'invalid_passkey';
type JoinError = 'invalid_link' | 'sign_up_closed';

/** Routes that anyone may call. */
export interface PublicApi {
  'GET /api/account/options': Call<undefined, SignInOptions>;
  /** Looks at a link without using it up. */
  'POST /api/account/link': Call<{ token: string }, LinkInfo, 'invalid_link'>;
  /** For `navigator.credentials.get`. Passkeys are discoverable, so no address is asked for. */
  'POST /api/account/sign-in-options': Call<Nothing, WebAuthnJson, 'passkeys_unavailable'>;
  'POST /api/account/sign-in': Call<
    ({ email: string; password: string } | { passkey: WebAuthnJson }) & { redirect?: string },
    SignedIn,
    'wrong_credentials' | 'passkeys_unavailable'
  >;
  /** For `navigator.credentials.create`, before `join` (with `email` and `fullName`) or `reset` (`token` alone). */
  'POST /api/account/new-passkey-options': Call<
    { token?: string; email?: string; fullName?: string },
    WebAuthnJson,
    JoinError | 'passkeys_unavailable'
  >;
  'POST /api/account/join': Call<
    { token?: string; email: string; fullName: string; locale?: string; redirect?: string } & NewCredential,
    SignedIn,
    JoinError | NewPasskeyError | 'email_unavailable'
  >;
  /** Replaces every way in which the user signed in before. */
  'POST /api/account/reset': Call<
    { token: string; redirect?: string } & NewCredential,
    SignedIn,
    'invalid_link' | NewPasskeyError
  >;
}

/** Routes that answer 401 `unauthenticated` without a login. */
export interface SignedInApi {
  'GET /api/account': Call<undefined, Account>;
  /** `avatar` is a path on the app, an https address, or empty. Only a changed `email` needs a recent sign-in. */
  'PATCH /api/account': Call<
    { fullName?: string; avatar?: string; locale?: string; email?: string },
    Account,
    'email_unavailable' | 'sign_in_again'
  >;
  /** Ends the user's other logins. A user who has no password yet needs a recent sign-in instead of the current one. */
  'PUT /api/account/password': Call<
    { password: string; currentPassword?: string },
    Account,
    'wrong_password' | 'sign_in_again'
  >;
  /** For `navigator.credentials.create`, before `POST /api/account/passkeys`. */
  'POST /api/account/passkey-options': Call<
    Nothing,
    WebAuthnJson,
    'sign_in_again' | 'passkeys_unavailable' | 'too_many_passkeys'
  >;
  'POST /api/account/passkeys': Call<
    { passkey: WebAuthnJson; passkeyName?: string },
    Account,
    'sign_in_again' | NewPasskeyError | 'too_many_passkeys'
  >;
  'DELETE /api/account/passkeys/:did': Call<undefined, Account, 'sign_in_again' | 'last_credential' | 'not_found'>;
  'POST /api/account/sign-out': Call<{ everywhere?: boolean }, Nothing>;
}

export interface Session {
  user: User & { permissions: string[]; passports: { name: string; title: string; role: string }[] };
  provider: Provider;
  walletOS: string;
  /** The app key's signature of the other fields. */
  $signature: string;
}

/** The routes that Blocklet front ends know. */
export interface SessionApi {
  /** With `?optional`, a visitor gets `{user: null}` instead of a 401. */
  'GET /api/did/session': Call<undefined, Session, 'unauthenticated'>;
  'POST /api/did/session': Call<Nothing, Session, 'unauthenticated'>;
  /** Takes the refresh token as `Authorization: Bearer`. Browsers have no need of it. */
  'POST /api/did/refreshSession': Call<
    Nothing,
    Session & { nextToken: string; nextRefreshToken: string },
    'unauthenticated'
  >;
}

export type AccountApi = PublicApi & SignedInApi & SessionApi;
