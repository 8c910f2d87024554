// Each reader gives the user that one kind of credential proves, a refusal, or undefined if the request has none.
import { parse as parseCookies } from 'cookie';
import { didFromPublicKey, Role } from '../../identity/did.ts';
import { verifyKeyJwt } from '../../identity/key-jwt.ts';
import { LOGIN_COOKIE, verifyLoginToken } from '../../protocol/login-token.ts';
import { accessKey, appPublicKey } from '../keys.ts';
import { checkCall, isSignedCall } from './check-call.ts';
import { misconfigured, queryValue, type Refusal, type SdkRequest, type SessionUser } from './http.ts';

export type CredentialReader = (req: SdkRequest) => SessionUser | Refusal | undefined;

export const readLogin: CredentialReader = (req) => {
  const token = findToken(req);
  if (typeof token !== 'string') return token;
  // Any other token is for the component's own scheme.
  if (token.split('.').length !== 3) return undefined;

  const secret = process.env.BLOCKLET_SESSION_SECRET;
  const login = verifyLoginToken(token, secret ?? '');
  if (!login) {
    const reason = secret
      ? 'It has expired, or is not from this app. Sign in again.'
      : 'BLOCKLET_SESSION_SECRET is not set.';
    return { status: 401, error: 'Unauthorized: Invalid login token', reason };
  }
  const { did, role, fullName, provider = 'wallet', walletOS, kyc = 0, org } = login;
  const verified = { emailVerified: (kyc & 1) !== 0, phoneVerified: (kyc & 2) !== 0 };
  return { did, role, fullName, provider, walletOS, ...verified, ...(org ? { org } : {}), method: 'loginToken' };
};

export const refuseAccessKey: CredentialReader = (req) => {
  const token = findToken(req);
  if (typeof token !== 'string') return token;
  if (!/^blocklet-[^.]*$/.test(token)) return undefined;
  const reason = 'Blockyard lacks access keys. Use a login token or a signed call.';
  return { status: 401, error: 'Unauthorized: Invalid access key', reason, isFinal: true };
};

export const readComponentCall: CredentialReader = (req) => {
  if (!isSignedCall(req)) return undefined;
  const refusal = checkCall(req);
  if (refusal) return refusal;
  const did = req.headers['x-component-did'] || didFromPublicKey(accessKey().publicKey.bytes, Role.application);
  return componentUser(String(did), 'componentCall');
};

export function signedTokenReader(parameter: string): CredentialReader {
  return (req) => {
    const token = queryValue(req, parameter);
    if (!token) return undefined;
    try {
      const key = appPublicKey();
      if (verifyKeyJwt(token, key)) return componentUser(didFromPublicKey(key.bytes, Role.application), 'signedToken');
      return {
        status: 401,
        error: 'Unauthorized: Invalid signed token',
        reason: 'It has expired, or is not from this app.',
      };
    } catch (error) {
      return misconfigured(error);
    }
  };
}

/**
 * The header wins over a different token elsewhere, which is how a client switches accounts.
 * The body is not read, because there the gateway cannot stop the token of a login that has ended.
 */
function findToken(req: SdkRequest): string | Refusal | undefined {
  const { authorization, cookie } = req.headers;
  const bearer = authorization && /^bearer +(\S+)$/i.exec(authorization)?.[1];
  const others = [cookie && parseCookies(cookie)[LOGIN_COOKIE], queryValue(req, 'access_token')].filter(
    (token): token is string => typeof token === 'string' && token !== '',
  );
  if (others.length > 1 || (bearer && bearer === others[0])) {
    const reason = 'Send it once: as a bearer token, as the login_token cookie or as access_token.';
    return { status: 400, error: 'Access token found in multiple locations', reason, isFinal: true };
  }
  return bearer || others[0];
}

function componentUser(did: string, method: SessionUser['method']): SessionUser {
  const verified = { emailVerified: false, phoneVerified: false };
  return { did, role: 'component', fullName: did, provider: 'wallet', walletOS: 'embed', ...verified, method };
}
