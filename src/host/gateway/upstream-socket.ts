import { Socket } from 'node:net';
import type { buildConnector } from 'undici';

type WriteCallback = (error?: Error | null) => void;

const CONNECT_TIMEOUT_MS = 10_000;

export function isClosedByPeer(error: NodeJS.ErrnoException): boolean {
  return error.code === 'EPIPE' || error.code === 'ECONNRESET';
}

/**
 * A component may refuse an upload and close at once. The next write then fails, and an ordinary socket is destroyed
 * with the refusal still unread. This one lets such writes fall away, and ends when reading ends.
 */
class UpstreamSocket extends Socket {
  override _write(chunk: Buffer, encoding: BufferEncoding, done: WriteCallback): void {
    super._write(chunk, encoding, ignoringClosedPeer(done));
  }

  override _writev(chunks: { chunk: Buffer; encoding: BufferEncoding }[], done: WriteCallback): void {
    super._writev?.(chunks, ignoringClosedPeer(done));
  }
}

function ignoringClosedPeer(done: WriteCallback): WriteCallback {
  return (error) => done(error && isClosedByPeer(error) ? null : error);
}

export const connectUpstream: buildConnector.connector = ({ hostname, port }, done) => {
  const socket = new UpstreamSocket();
  const timer = setTimeout(() => socket.destroy(new Error('it did not accept the connection')), CONNECT_TIMEOUT_MS);
  const onError = (error: Error): void => {
    clearTimeout(timer);
    done(error, null);
  };
  socket.once('error', onError).setNoDelay();
  socket.connect(Number(port), hostname, () => {
    clearTimeout(timer);
    done(null, socket.off('error', onError));
  });
};
