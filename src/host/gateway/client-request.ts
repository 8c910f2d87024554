import { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

/** A request as the gateway receives it. */
export class ClientRequest extends IncomingMessage {
  /** The client holds its body back until it is sent `100 Continue`. */
  awaitsContinue = false;
  /** Present on a WebSocket handshake. It ends the HTTP exchange and gives the bare connection. */
  takeSocket: (() => Socket) | undefined;
  // Only declared, because the base constructor already assigns it through the setter.
  declare private offersUpgrade: boolean;

  get isRead(): boolean {
    return this.method === 'GET' || this.method === 'HEAD';
  }

  get hasBody(): boolean {
    return this.headers['transfer-encoding'] !== undefined || Number(this.headers['content-length']) > 0;
  }

  /**
   * Node reads this to decide whether to stop parsing HTTP on the connection. Any offer but WebSocket, such as h2c,
   * is declined, which leaves an ordinary request with its body. Node 20 has no option for that.
   */
  get upgrade(): boolean {
    if (!this.offersUpgrade) return false;
    return this.method === 'GET' && this.headers.upgrade?.toLowerCase() === 'websocket' && !this.hasBody;
  }

  set upgrade(isOffered: boolean) {
    this.offersUpgrade = isOffered;
  }
}
