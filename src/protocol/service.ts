/** Paths below this one belong to the host, on the gateway and on the service port. */
export const SERVICE_PATH = '/.well-known/service';

/** Where components, the service port and the control port listen. */
export const LOOPBACK = '127.0.0.1';

/** The release of the Blocklet interfaces that the host speaks. The published SDK turns features off below it. */
export const SERVER_VERSION = '1.17.12';
