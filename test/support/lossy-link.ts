// A link to the test's PostgreSQL that can break at a chosen statement.
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { listen } from '../../src/http/listen.ts';

interface Fault {
  statement: RegExp;
  /** The server carries the statement out, and only its reply is lost. */
  arrives: boolean;
  happened(): void;
}

/** Its `url` leads to the same database. */
export async function startLossyLink(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const sockets = new Set<Socket>();
  let fault: Fault | undefined;

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    const cut = () => void [client.destroy(), database.destroy()];
    for (const socket of [client, database]) {
      sockets.add(socket);
      socket.on('error', cut).on('close', cut);
    }
    database.pipe(client);
    client.on('data', (bytes) => {
      if (!fault?.statement.test(bytes.toString('latin1'))) return void database.write(bytes);
      const { arrives, happened } = fault;
      fault = undefined;
      client.once('close', happened);
      if (!arrives) return cut();
      database.unpipe(client).once('data', cut).resume().write(bytes);
    });
  });
  await listen(server, 0, '127.0.0.1');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });

  const url = new URL(databaseUrl);
  url.port = String((server.address() as { port: number }).port);
  const breakAt = (statement: RegExp, arrives: boolean) =>
    new Promise<void>((happened) => (fault = { statement, arrives, happened }));
  return {
    url: url.href,
    loseReplyToCommit: () => breakAt(/commit\0/, true),
    breakBefore: (statement: RegExp) => breakAt(statement, false),
  };
}
