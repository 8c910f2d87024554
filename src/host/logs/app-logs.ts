import type { Readable } from 'node:stream';
import type { DataFolder } from '../data/data-folder.ts';
import type { Logger } from '../logger.ts';
import { within } from '../supervisor/within.ts';
import { LogFile } from './log-file.ts';
import { HOST_SOURCE, type LogLevel, type LogLine, toStoredText } from './log-line.ts';
import { readLines } from './read-lines.ts';
import { Redactor } from './redactor.ts';

const FLUSH_WAIT_MS = 1000;
const TAIL_LINES = 20;
const TAIL_LINE_LENGTH = 500;

/** What a process writes to. */
export interface ProcessOutput {
  /** Resolves when both streams have ended. */
  collect(stdout: Readable, stderr: Readable): Promise<void>;
  /** The last lines of stderr. */
  readonly errorTail: readonly string[];
}

/** The host's log and its components' output: secrets hidden, shown on the console, and kept in rotated files. */
export class AppLogs implements Logger {
  readonly redactor = new Redactor();
  readonly #folder: DataFolder;
  readonly #maxFileBytes: number;
  readonly #print: (line: LogLine) => void;
  readonly #files = new Map<string, LogFile>();
  readonly #watchers = new Set<(lines: LogLine[]) => void>();

  constructor(folder: DataFolder, maxFileBytes: number, print: (line: LogLine) => void) {
    this.#folder = folder;
    this.#maxFileBytes = maxFileBytes;
    this.#print = print;
  }

  debug(message: string): void {
    this.#print(this.#hostLine('debug', message));
  }

  info(message: string): void {
    this.#record(this.#folder.hostLog, [this.#hostLine('info', message)]);
  }

  warn(message: string): void {
    this.#record(this.#folder.hostLog, [this.#hostLine('warn', message)]);
  }

  error(message: string): void {
    this.#record(this.#folder.hostLog, [this.#hostLine('error', message)]);
  }

  outputOf({ did, name }: { did: string; name: string }): ProcessOutput {
    const errorTail: string[] = [];
    const follow = (stream: Readable, kind: 'stdout' | 'stderr'): Promise<void> =>
      readLines(stream, (rawTexts) => {
        const time = new Date();
        const texts = this.redactor.redact(rawTexts.join('\n')).split('\n');
        if (kind === 'stderr') {
          errorTail.push(...texts.slice(-TAIL_LINES).map((text) => text.slice(0, TAIL_LINE_LENGTH)));
          errorTail.splice(0, errorTail.length - TAIL_LINES);
        }
        const lines = texts.map((text) => ({ time, source: name, kind, text }));
        return this.#record(this.#folder.logOf(did), lines);
      });
    return {
      errorTail,
      async collect(stdout, stderr) {
        await Promise.all([follow(stdout, 'stdout'), follow(stderr, 'stderr')]);
      },
    };
  }

  /** Hands over the lines that are kept from now on, a source at a time, until the function that it gives is called. */
  watch(watcher: (lines: LogLine[]) => void): () => void {
    this.#watchers.add(watcher);
    return () => this.#watchers.delete(watcher);
  }

  /** Resolves when the lines so far are in their files, or after a second if the disk is that slow. */
  async flushed(): Promise<void> {
    await within(FLUSH_WAIT_MS, Promise.all([...this.#files.values()].map((file) => file.flushed())));
  }

  async close(): Promise<void> {
    await Promise.all([...this.#files.values()].map((file) => file.close()));
  }

  #hostLine(kind: LogLevel, message: string): LogLine {
    return { time: new Date(), source: HOST_SOURCE, kind, text: this.redactor.redact(message) };
  }

  #record(path: string, lines: LogLine[]): Promise<void> | undefined {
    for (const line of lines) this.#print(line);
    for (const watcher of this.#watchers) watcher(lines);
    return this.#fileAt(path).write(lines.map(toStoredText).join(''));
  }

  #fileAt(path: string): LogFile {
    const warn = (error: Error): void =>
      this.#print(this.#hostLine('warn', `Cannot write ${path} (${error.message}). Lines go to the console only.`));
    const file = this.#files.get(path) ?? new LogFile(path, this.#maxFileBytes, warn);
    this.#files.set(path, file);
    return file;
  }
}
