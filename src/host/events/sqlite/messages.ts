// What passes between the host's thread and the log's. Calls travel in lists, as a message costs more than most calls.
import type { Delivery } from '../event-log.ts';
import type { LogStore } from './log-store.ts';

export type Method = keyof LogStore;

/** A call with the id 0 gets no reply. */
export type Call = [id: number, method: Method, args: unknown[]];

export type Reply =
  | { id: number; result?: unknown; error?: { name: string; message: string; code?: string } }
  | { readerId: number; deliveries: Delivery[] };
