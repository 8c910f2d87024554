import { JetStreamApiError } from '@nats-io/jetstream';
import { errors } from '@nats-io/transport-node';
import { messageOf } from '../../host-error.ts';

/** The server's `err_code`s. */
export const CODES = {
  noPeers: 10005,
  unavailable: 10008,
  noConsumer: 10014,
  tooFewServers: 10023,
  noMessage: 10037,
  notForAccount: 10039,
  noSuchSequence: 10043,
  notDeleted: 10057,
  noStream: 10059,
  notClustered: 10074,
  streamOffline: 10118,
  consumerOffline: 10119,
} as const;

/** The client says this of any request that nobody listens for. It does not export the class. */
export function isNotEnabled(error: unknown): error is Error {
  return error instanceof Error && error.name === 'JetStreamNotEnabled';
}

export function hasCode(error: unknown, ...codes: number[]): boolean {
  const fault = isNotEnabled(error) ? error.cause : error;
  return fault instanceof JetStreamApiError && codes.includes(fault.code);
}

/** For `catch`: gives undefined for an error with one of these codes. */
export function unless(...codes: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** Whether nobody answered, as while a server is away or a leader is being chosen. */
export function isSilence(error: unknown): boolean {
  return (
    error instanceof errors.TimeoutError ||
    error instanceof errors.RequestError ||
    (isNotEnabled(error) && !hasCode(error, CODES.notForAccount)) ||
    hasCode(error, CODES.unavailable, CODES.streamOffline, CODES.consumerOffline)
  );
}

export function causeOf(error: unknown): string {
  if (error instanceof errors.TimeoutError) return 'it does not answer';
  return isSilence(error) ? 'JetStream has no leader' : messageOf(error);
}
