// Calls getPageData, and trusts neither its speed nor its result.
import type { PageData, Settings } from './options.ts';

/** Rejects if the function fails, is late or gives something that is not text. */
export async function loadPageData<Request>(req: Request, settings: Settings<Request>): Promise<PageData> {
  const { getPageData, timeout, maxLength } = settings;
  const result = getPageData(req);
  const data = (isPromise(result) ? await within(timeout, result) : result) ?? {};
  return {
    title: cut(textOf(data, 'title'), maxLength),
    description: cut(textOf(data, 'description'), maxLength),
    ogImage: textOf(data, 'ogImage'),
    embed: textOf(data, 'embed'),
  };
}

/** Never splits a surrogate pair. */
export function cut(text: string, maxLength: number): string {
  return text.length <= maxLength ? text : text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, '');
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

function within<T>(timeout: number, promise: PromiseLike<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`It took over ${timeout} ms, the timeout option`)), timeout);
    Promise.resolve(promise)
      .then(resolve, reject)
      .then(() => clearTimeout(timer));
  });
}

function textOf(data: PageData, field: keyof PageData): string {
  const value: unknown = data[field] || '';
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || value instanceof URL) return String(value);
  throw new TypeError(`Its ${field} must be a string, not of type ${typeof value}`);
}
