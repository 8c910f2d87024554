const LINGER_MS = 1000;

/** The NATS client never closes a socket on which a frozen server has yet to greet it, and that would keep the process alive. */
export function exitSoon(): void {
  setTimeout(() => process.exit(), LINGER_MS).unref();
}
