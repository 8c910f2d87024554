import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const BIN = fileURLToPath(new URL('../../bin/blockyard.js', import.meta.url));

interface RunOptions {
  /** The command of another install than this checkout. */
  bin?: string;
  env?: Record<string, string>;
  cwd?: string;
  input?: string | Uint8Array;
}

interface HostOptions extends RunOptions {
  command?: 'start' | 'dev';
  args?: string[];
  /** The data folder; by default the one inside the app. */
  data?: string;
  /** Leaves stopping to the caller, for a host that several tests share. */
  keep?: boolean;
}

/** Runs the real command to its end. */
export function blockyard(args: string[], { env, cwd, input = '', bin = BIN }: RunOptions = {}) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 64 * 1024 * 1024 };
    const child = execFile(process.execPath, [bin, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
    );
    child.stdin?.end(input);
  });
}

/** Starts a real host on a free port, and resolves when each component has started or failed to. */
export async function startHost(appDir: string, options: HostOptions = {}) {
  const host = spawnHost(appDir, options);
  return { ...host, url: await host.announced };
}

/** Starts a real host without waiting for it. It is stopped when the test ends. */
export function spawnHost(appDir: string, { command = 'start', args = [], env, keep, ...options }: HostOptions = {}) {
  const data = options.data ?? join(appDir, '.blockyard');
  const child = spawn(process.execPath, [options.bin ?? BIN, command, appDir, '--port', '0', '--data', data, ...args], {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'close').then(([code]) => code as number | null);
  let output = '';
  const announced = new Promise<string>((resolve, reject) => {
    let url: string | undefined;
    const collect = (text: string) => {
      output += text;
      url ??= /is (?:ready )?at (https?:\/\/[^\s"]+)/.exec(output)?.[1];
      if (url) resolve(url);
    };
    child.stdout.setEncoding('utf8').on('data', collect);
    child.stderr.setEncoding('utf8').on('data', collect);
    void exited.then((code) => reject(new Error(`The host exited with ${code}:\n${output}`)));
  });
  announced.catch(() => {});

  const stop = (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    return exited;
  };
  if (!keep) onTestFinished(async () => void (await stop()));

  const cli = (...words: string[]) => blockyard([...words, '--data', data], { env, bin: options.bin });
  const status = async () => JSON.parse((await cli('status', '--json')).stdout);
  return {
    pid: child.pid as number,
    data,
    announced,
    exited,
    stop,
    cli,
    status,
    output: () => output,
    statusOf: async (name: string) => (await status()).components.find((each: { name: string }) => each.name === name),
  };
}
