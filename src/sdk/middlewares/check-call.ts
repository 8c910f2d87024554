import { verifyRequest } from '../../protocol/signed-request.ts';
import { bodyKindOf } from '../body-kind.ts';
import { accessKey } from '../keys.ts';
import { misconfigured, type Refusal, rawUrlOf, type SdkRequest } from './http.ts';

const PARSERS = { json: 'express.json()', form: 'express.urlencoded({ extended: true })', text: 'express.text()' };

const STREAM_HINT =
  ' A signature cannot cover a stream or a Blob: send it as application/octet-stream, or read it into a string first.';

export function isSignedCall(req: SdkRequest): boolean {
  return req.headers['x-component-sig'] !== undefined;
}

/** Undefined if the request was signed by a component of this app. */
export function checkCall(req: SdkRequest): Refusal | undefined {
  const { headers, method = 'GET', body } = req;
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  // Express 4's parsers set an empty `body` even on a request that they leave unread.
  const isUnread = hasBody && (body === undefined || !(req.readableDidRead || req.readableEnded));
  const kind = hasBody ? bodyKindOf(headers['content-type']) : undefined;
  // Otherwise a call that was signed with no body would vouch for whatever a later parser finds.
  if (isUnread && kind) return unreadBody(PARSERS[kind]);

  try {
    const verdict = verifyRequest({ method, url: rawUrlOf(req), headers, body }, accessKey());
    if (verdict.ok) {
      if (hasBody && !kind && isEmptyObject(body ?? {})) req.hasUnsignedBody = true;
      return undefined;
    }
    if (isUnread && verdict.problem === 'mismatch') return unreadBody('a parser for its type, such as express.raw(),');
    const hint = kind && verdict.problem === 'mismatch' && headers['transfer-encoding'] ? STREAM_HINT : '';
    return { status: 401, error: 'Unauthorized: Invalid signature', reason: verdict.reason + hint };
  } catch (error) {
    return misconfigured(error);
  }
}

function unreadBody(parser: string): Refusal {
  const reason = `Nothing has read the body. Add ${parser} first, or set req.body, before the signature is checked.`;
  return { status: 400, error: 'Cannot verify the signed call', reason, isFinal: true };
}

function isEmptyObject(body: unknown): boolean {
  return typeof body === 'object' && !ArrayBuffer.isView(body) && Object.keys(body as object).length === 0;
}
