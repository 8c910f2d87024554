// Every way in which the gateway itself says no.
import type { StatusName } from '../../protocol/registry.ts';

export interface Refusal {
  status: number;
  code: string;
  /** What happened. */
  title: string;
  /** Why, or what to do. Anyone may read it. */
  detail: string;
  /** In seconds. */
  retryAfter?: number;
  /** The state passes by itself, so the page loads again after `retryAfter`. */
  isBrief?: boolean;
  /** The methods that would do. */
  allow?: string;
}

const BRIEF = { status: 503, retryAfter: 2, isBrief: true };
const LASTING = { status: 503, retryAfter: 30 };

export const APP_STARTING: Refusal = {
  ...BRIEF,
  code: 'starting',
  title: 'The app is starting',
  detail: 'It will be ready in a moment.',
};

export const STORE_UNAVAILABLE: Refusal = {
  ...BRIEF,
  code: 'store_unavailable',
  title: 'The app cannot reach its database',
  detail: 'Try again in a moment.',
};

export const DISK_FULL: Refusal = {
  ...BRIEF,
  code: 'disk_full',
  title: "The app's disk is full",
  detail: 'Try again once its owner has made room.',
};

export const NOT_FOUND: Refusal = {
  status: 404,
  code: 'not_found',
  title: 'Nothing is here',
  detail: 'The app has nothing at this address. Check it for typing mistakes.',
};

export const BAD_TARGET: Refusal = {
  status: 400,
  code: 'bad_request',
  title: 'This address is not valid',
  detail: 'It needs a valid host name and a path that has no "." or ".." segments.',
};

export const READ_ONLY: Refusal = {
  status: 405,
  code: 'method_not_allowed',
  title: 'This address can only be read',
  detail: 'Use GET or HEAD.',
  allow: 'GET, HEAD',
};

export const UNAUTHENTICATED: Refusal = {
  status: 401,
  code: 'unauthenticated',
  title: 'You are not signed in',
  detail: 'Sign in, then try again.',
};

export const FORBIDDEN: Refusal = {
  status: 403,
  code: 'forbidden',
  title: 'You do not have access',
  detail: "Your role does not allow this. The app's owner can give you another.",
};

export const INTERNAL_ERROR: Refusal = {
  status: 500,
  code: 'internal_error',
  title: 'Something went wrong',
  detail: "The app's owner can find the cause in the host's log.",
};

export function wrongMethod(methods: string[]): Refusal {
  const allow = [...new Set(methods)].join(', ').replace('GET', 'GET, HEAD');
  if (allow === READ_ONLY.allow) return READ_ONLY;
  return { ...READ_ONLY, title: 'This address does not take that method', detail: `It takes ${allow}.`, allow };
}

export function componentDown(name: string, status: StatusName, reason?: string): Refusal {
  if (status === 'starting' || status === 'waiting') {
    const detail = reason ?? 'It will be ready in a moment.';
    return { ...BRIEF, code: 'component_starting', title: `${name} is starting`, detail };
  }
  if (status === 'error') {
    const detail = reason ?? "The app's owner can find the cause in its log.";
    return { ...LASTING, code: 'component_failed', title: `${name} is not working`, detail };
  }
  const detail = reason ?? "The app's owner can start it again.";
  return { ...LASTING, code: 'component_stopped', title: `${name} is stopped`, detail };
}

export function componentUnreachable(name: string): Refusal {
  const detail = 'It may be restarting. Try again in a moment.';
  return { status: 503, retryAfter: 5, code: 'component_unreachable', title: `${name} is not answering`, detail };
}

export function badReply(name: string): Refusal {
  const detail = "Its reply was not valid HTTP. The app's owner can find the cause in the host's log.";
  return { status: 502, code: 'bad_reply', title: `${name} gave a broken reply`, detail };
}
