import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { type CallError, callFailure } from './call-error.ts';
import type { PreparedCall } from './prepare.ts';
import type { CallResponse, ResponseType } from './types.ts';

const MAX_DETAIL_LENGTH = 300;

const utf8 = new TextDecoder();

/** Rejects if the call does not accept the status. */
export async function readReply(reply: IncomingMessage, call: PreparedCall): Promise<CallResponse> {
  const { statusCode: status = 0, statusMessage: statusText = '', headers } = reply;
  const { config, responseType } = call;
  const isAccepted = call.accepts(status);
  if (isAccepted && responseType === 'stream') return { data: reply, status, statusText, headers, config };

  // A refusal is read even in stream mode: nobody else would, and its connection would stay open.
  const bytes = await readBytes(reply, call);
  const response = { data: decode(bytes, responseType), status, statusText, headers, config };
  if (!isAccepted) throw refusal(response, bytes);
  return response;
}

function readBytes(reply: IncomingMessage, { config, maxBytes }: PreparedCall): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    reply.on('error', reject);
    reply.on('end', () => resolve(Buffer.concat(chunks)));
    reply.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) return chunks.push(chunk);
      const what = `the reply is over ${maxBytes} bytes. Use responseType "stream", or raise maxContentLength.`;
      return reject(callFailure(config, 'ERR_BAD_RESPONSE', what));
    });
  });
}

function decode(bytes: Buffer, responseType: ResponseType): unknown {
  if (responseType === 'arraybuffer') return bytes;
  if (responseType === 'stream') return Readable.from([bytes], { objectMode: false });
  const text = utf8.decode(bytes);
  if (responseType === 'text' || text === '') return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function refusal(response: CallResponse, bytes: Buffer): CallError {
  const { status, config, headers } = response;
  const { error, reason } = Object(decode(bytes, 'json'));
  const isRedirect = status >= 300 && status < 400 && headers.location;
  const details = isRedirect ? [`Redirects are not followed; call ${headers.location} instead.`] : [error, reason];
  const detail = details.filter((text) => typeof text === 'string').join(': ');
  const what = `status code ${status}${detail ? ` (${detail.slice(0, MAX_DETAIL_LENGTH)})` : ''}`;
  return callFailure(config, status >= 400 && status < 500 ? 'ERR_BAD_REQUEST' : 'ERR_BAD_RESPONSE', what, {
    response,
  });
}
