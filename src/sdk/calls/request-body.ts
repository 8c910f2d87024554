import { Readable } from 'node:stream';
import type { ReadableStream as WebStream } from 'node:stream/web';
import { formatQuery, parseForm } from '../../protocol/query.ts';
import { bodyKindOf } from '../body-kind.ts';

export interface RequestBody {
  contentType?: string;
  /** What the receiver's body parser will make of the content. That, not the bytes, is what gets signed. */
  signed?: unknown;
  content?: string | Buffer;
  stream?: BodyStream;
}

export interface BodyStream {
  open(): NodeJS.ReadableStream;
  /** True once a stream that can be read only once has been opened. */
  isSpent: boolean;
  /** Frees the source when the call has failed for good. */
  discard?(): void;
}

const BYTES = 'application/octet-stream';

export function encodeBody(data: unknown, contentType: string | undefined): RequestBody {
  if (data === undefined || data === null || data === '') return {};
  if (typeof data === 'string') return buffered(data, contentType ?? 'text/plain; charset=utf-8');
  if (data instanceof URLSearchParams) return buffered(`${data}`, contentType ?? 'application/x-www-form-urlencoded');
  if (data instanceof ArrayBuffer) return encodeBody(new Uint8Array(data), contentType);
  if (ArrayBuffer.isView(data)) {
    return buffered(Buffer.from(data.buffer, data.byteOffset, data.byteLength), contentType ?? BYTES);
  }
  if (typeof (data as Readable).pipe === 'function') return streamed(data as Readable, contentType);

  // By tag, because touching the FormData global loads all of fetch.
  switch ((data as Record<symbol, unknown>)[Symbol.toStringTag]) {
    case 'ReadableStream':
      return streamed(Readable.fromWeb(data as WebStream), contentType);
    case 'Blob':
    case 'File':
      return fromBlob(data as Blob, contentType);
    case 'FormData': {
      const encoded = new Response(data as FormData);
      return streamed(Readable.fromWeb(encoded.body as WebStream), encoded.headers.get('content-type') ?? undefined);
    }
    default:
      if (bodyKindOf(contentType) === 'form') return encodeBody(formatQuery(data as object), contentType);
      return fromJson(data, contentType ?? 'application/json');
  }
}

function fromJson(data: unknown, contentType: string): RequestBody {
  const content = JSON.stringify(data);
  if (content === undefined) throw new TypeError(`component.call cannot send a ${typeof data} as data.`);
  // Parsed back, so that a later change to the caller's object cannot split the signature from the content.
  return { contentType, content, signed: JSON.parse(content) };
}

function buffered(content: string | Buffer, contentType: string): RequestBody {
  return content.length === 0 ? {} : { contentType, content, signed: asParsed(content, contentType) };
}

function asParsed(content: string | Buffer, contentType: string): unknown {
  switch (bodyKindOf(contentType)) {
    case 'json':
      try {
        return JSON.parse(content.toString().replace(/^\uFEFF/, ''));
      } catch (cause) {
        throw new TypeError(`component.call: the content-type is ${contentType}, but data is not JSON.`, { cause });
      }
    case 'form':
      return parseForm(content.toString());
    case 'text':
      // As it comes out of UTF-8 again: without a byte order mark or half a surrogate pair.
      return new TextDecoder().decode(Buffer.from(content));
    default:
      return contentType === BYTES && typeof content === 'string' ? Buffer.from(content) : content;
  }
}

function fromBlob(blob: Blob, contentType: string | undefined): RequestBody {
  const stream = { isSpent: false, open: () => Readable.fromWeb(blob.stream() as WebStream) };
  return { contentType: contentType ?? (blob.type || BYTES), stream };
}

/** `getHeaders` is how the form-data package tells its boundary. */
function streamed(source: Readable & { getHeaders?(): Record<string, string> }, contentType = BYTES): RequestBody {
  // An error before the stream is opened must not end the process. It is reported on opening.
  source.on('error', () => {});
  const stream: BodyStream = {
    isSpent: false,
    open() {
      stream.isSpent = true;
      return source;
    },
    discard: () => source.destroy?.(),
  };
  return { contentType: source.getHeaders?.()['content-type'] ?? contentType, stream };
}
