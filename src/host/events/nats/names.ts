import { hash } from 'node:crypto';

const LONGEST_PLAIN_TYPE = 100;

/** What one app's streams and subjects are called, so that several apps can share a NATS. */
export class Names {
  readonly eventStream: string;
  readonly recordStream: string;
  /** Below it lie the subjects of `event` and `copy`. */
  readonly log: string;
  /** JetStream repeats below it what it has stored below `log`. */
  readonly live: string;
  readonly records: string;

  constructor(appId: string) {
    const app = tokenOf(appId);
    this.eventStream = `blockyard_${app}_events`;
    this.recordStream = `blockyard_${app}_records`;
    this.log = `blockyard.${app}.log`;
    this.live = `blockyard.${app}.live`;
    this.records = `blockyard.${app}.records`;
  }

  /** What is left out matches any. */
  event(source?: string, type?: string): string {
    const short = type && type.length > LONGEST_PLAIN_TYPE ? hash('sha256', type) : type;
    return `${this.log}.event.${anyOr(source)}.${anyOr(short)}`;
  }

  /** Of an event that is stored once more, for one consumer alone. */
  copy(consumer?: string): string {
    return `${this.log}.copy.${anyOr(consumer)}`;
  }
}

export function durableOf(consumer: string): string {
  return `component_${tokenOf(consumer)}`;
}

/** Any text as one part of a subject or a name, where dots, spaces and wildcards have a meaning. */
export function tokenOf(text: string): string {
  return text.replace(/[^\w-]/g, (unit) => `~${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function textOf(token: string): string {
  return token.replace(/~(.{4})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

function anyOr(text: string | undefined): string {
  return text === undefined ? '*' : tokenOf(text);
}
