// The log's thread: it waits for the disk, so that the gateway's thread never does.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { LogStore } from './log-store.ts';
import type { Call, Reply } from './messages.ts';

const port = parentPort as MessagePort;
const send = (reply: Reply): void => port.postMessage(reply);
let store: LogStore | undefined;

function perform([, method, args]: Call): unknown {
  // Opened by the first call, so that a failure to open is that call's error.
  store ??= new LogStore(workerData as string, (readerId, deliveries) => send({ readerId, deliveries }));
  return Reflect.apply(store[method], store, args);
}

async function answer(call: Call): Promise<void> {
  const [id] = call;
  try {
    send({ id, result: await perform(call) });
  } catch (error) {
    const { name, message, code } = error as NodeJS.ErrnoException;
    send({ id, error: { name, message, code } });
  }
}

port.on('message', (calls: Call[]) => {
  for (const call of calls) {
    if (call[0] === 0) perform(call);
    else void answer(call);
  }
});
