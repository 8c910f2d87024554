import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/**
 * Requests a second. Any failed request spoils the figure, so it throws.
 * @param {string} url
 * @param {{ connections: number, seconds: number }} load
 */
export async function wrk(url, { connections, seconds }) {
  const { stdout } = await promisify(execFile)('wrk', ['-t1', `-c${connections}`, `-d${seconds}s`, url]);
  const rate = Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
  if (!rate || /Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests to ${url} failed:\n${stdout}`);
  return rate;
}
