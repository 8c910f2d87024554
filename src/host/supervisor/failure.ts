import { HostError } from '../host-error.ts';
import type { Exit } from './process-group.ts';

export interface FailureDetails {
  cure?: string;
  exit?: Exit;
  stderr?: readonly string[];
  /** The component's own process died, so starting it again may help. */
  isCrash?: boolean;
}

/** Why a component is not running. `reason` is fit for anyone to see; the rest is for the owner. */
export class Failure extends HostError {
  readonly reason: string;
  /** The message without the lines of stderr, for the log, which has them already. */
  readonly summary: string;
  readonly details: FailureDetails;
  readonly time = new Date();

  constructor({ name }: { name: string }, reason: string, details: FailureDetails = {}) {
    const summary = `${name}: ${reason}. ${details.cure ?? `See: blockyard logs ${name}`}`;
    super([summary, ...(details.stderr ?? []).map((line) => `  ${line}`)].join('\n'));
    this.reason = reason;
    this.summary = summary;
    this.details = details;
  }
}
