import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { LOOPBACK } from '../../protocol/service.ts';
import type { DataFolder } from '../data/data-folder.ts';
import { HostError } from '../host-error.ts';
import { readControlFile } from './control-file.ts';
import type { Operations } from './operations.ts';

export class NoHostError extends HostError {
  constructor(folder: DataFolder) {
    super(
      `No host is running on ${folder.root}. Start one with "blockyard start", or name the app with --app or --data.`,
    );
  }
}

export type InputOf<Name extends keyof Operations> = Parameters<Operations[Name]>[0];
export type ResultOf<Name extends keyof Operations> = Awaited<ReturnType<Operations[Name]>>;

/** Has the host on this data folder perform an operation, and waits however long that takes. */
export async function askHost<Name extends keyof Operations>(
  folder: DataFolder,
  name: Name,
  input: InputOf<Name>,
): Promise<ResultOf<Name>> {
  const address = readControlFile(folder);
  if (!address) throw new NoHostError(folder);

  const headers = { authorization: `Bearer ${address.token}`, 'content-type': 'application/json' };
  const call = request({ host: LOOPBACK, port: address.port, method: 'POST', path: `/${name}`, headers, agent: false });
  let reply: { result: ResultOf<Name>; error?: string };
  try {
    const [response] = (await once(call.end(JSON.stringify(input)), 'response')) as [IncomingMessage];
    reply = (await json(response)) as typeof reply;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ECONNREFUSED') throw new NoHostError(folder);
    throw new HostError('The host ended before it answered. See: blockyard logs', { cause });
  }
  if (reply.error !== undefined) throw new HostError(reply.error);
  return reply.result;
}
