import type { Texts } from '../texts.ts';

const MAX_REFUSAL_LENGTH = 500;

/** A copy of what the server answered, since Uppy resets the request before it tells of the outcome. */
export interface Reply {
  method: string;
  url: string;
  status: number;
  headers: Record<string, string>;
  text: string;
}

export function copyReply(method: string, url: string, xhr: XMLHttpRequest): Reply {
  const lines = xhr.getAllResponseHeaders().matchAll(/^([^:\r\n]+): (.*)$/gm);
  const headers = Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
  return { method, url, status: xhr.status, headers, text: xhr.responseText };
}

/** JSON is parsed, and other text stays as it is. */
export function bodyOf({ text }: Pick<Reply, 'text'>): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

/** Whether the same request may succeed later by itself. No reply at all means a broken connection. */
export function isPassing(reply: Reply | undefined): boolean {
  if (!reply) return true;
  return [408, 409, 423, 429].includes(reply.status) || (reply.status >= 500 && reply.status !== 507);
}

/** Whether other cookies could change the answer. */
export function isAboutLogin(reply: Reply | undefined): boolean {
  if (reply?.status !== 403) return reply?.status === 401;
  return reply.method === 'HEAD' || Object(bodyOf(reply)).code === 'csrf';
}

/** The server's own words where it has any for people. */
export function explain(reply: Reply | undefined, texts: Texts): string {
  if (!reply) return texts.unreachable;
  if (reply.status === 401) return texts.signedOut;
  const body = bodyOf(reply);
  const said = [body, Object(body).error, Object(body).message].find((each) => typeof each === 'string')?.trim();
  // A proxy's error page is no message.
  return said && !/^<(!doctype|html|\?xml)/i.test(said)
    ? said.slice(0, MAX_REFUSAL_LENGTH)
    : texts.failed(reply.status);
}
