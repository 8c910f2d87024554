// Clients that send slowly, never read, or vanish.
import { connect } from 'node:net';
import { S } from '../accounts.ts';

const LONGEST_STAY_MS = 4000;
const post = (path: string) =>
  `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Type: application/json\r\nContent-Length: 9000\r\n\r\n{"a":`;
const OPENINGS = [
  '',
  'GET /shop/ HTTP/1.1\r\nHo',
  post(`${S}/api/account/sign-in`),
  post('/shop/orders/unfinished'),
  post('/billing/api/meter-events'),
  `GET ${S}/static/console.js HTTP/1.1\r\nHost: a\r\n\r\n`.repeat(20),
  'GET /shop/ HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n',
];

/** Ten come each second, and each leaves within seconds, by a reset or without a word. */
export function startRudeClients(url: string) {
  let count = 0;
  const timer = setInterval(() => {
    const turn = count++;
    const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => {});
    socket.pause().write(OPENINGS[turn % OPENINGS.length]);
    setTimeout(() => (turn % 2 ? socket.resetAndDestroy() : socket.destroy()), (turn * 389) % LONGEST_STAY_MS);
  }, 100);
  return { count: () => count, stop: () => clearInterval(timer) };
}
