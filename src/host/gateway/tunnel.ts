import type { Duplex } from 'node:stream';

/** How long the last bytes for one side may wait once the other side has gone. */
const LINGER_MS = 10_000;

/** Completes a WebSocket handshake that the component has accepted, then carries bytes both ways. */
export function openTunnel(client: Duplex, component: Duplex, headers: string[]): void {
  const lines = headers.map((text, index) => (index % 2 === 0 ? `${text}: ` : `${text}\r\n`)).join('');
  client.write(
    `HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n${lines}\r\n`,
    'latin1',
  );
  carry(client, component);
  carry(component, client);
}

/** WebSocket has no half-closed state, so the end of one side is the end of both. */
function carry(from: Duplex, to: Duplex): void {
  const hangUp = (): void => {
    if (to.destroyed) return;
    const timer = setTimeout(() => to.destroy(), LINGER_MS).unref();
    to.once('close', () => clearTimeout(timer));
    to.end(() => to.destroy());
  };
  from.on('error', () => from.destroy());
  from.once('end', hangUp).once('close', hangUp).pipe(to, { end: false });
}
