import { join, resolve } from 'node:path';
import type { AppRequest } from '../express-types.ts';

const { readFileSync, statSync } = process.getBuiltinModule('node:fs');

export interface PageData {
  /** Default: the app's name. */
  title?: string;
  /** Default: the app's description. */
  description?: string;
  /** The image of a link preview. Default: the template's own, or else the app's logo. */
  ogImage?: string;
  /** The address for `<link rel="blocklet-open-embed">`. */
  embed?: string;
}

export interface FallbackOptions<Request = AppRequest> {
  /** The folder of the file. Default: the working directory. */
  root?: string;
  /** If it fails or is late, the page is served with the defaults and the cause is logged. */
  getPageData?: (req: Request) => PageData | null | undefined | PromiseLike<PageData | null | undefined>;
  /** Milliseconds to wait for `getPageData`. Default: 5,000. */
  timeout?: number;
  /** The length at which a title or description is cut. Default: 1,000. */
  maxLength?: number;
  /** Milliseconds for which the result of `getPageData` is used again, for one URL and login. Default: none. */
  cacheTtl?: number;
  /** Puts the text of `__blocklet__.js` into the page. Default: true. */
  injectBlockletJs?: boolean;
}

export interface Settings<Request> extends Required<Omit<FallbackOptions<Request>, 'root'>> {
  /** Absolute. */
  file: string;
  /** Its contents at the start, in case a build takes it away before the first request. */
  firstBytes: Buffer;
}

// A longer timer would fire at once.
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

export function settle<Request>(file: string, options: FallbackOptions<Request>): Settings<Request> {
  if (typeof file !== 'string') throw new TypeError("fallback() needs the path of a file, such as 'index.html'");
  const path = resolve(options.root ? join(options.root, file) : file);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`Fallback file not found at: ${path}. Build the app first, or correct the root option`);
  }
  const getPageData = options.getPageData ?? (() => undefined);
  if (typeof getPageData !== 'function') throw new TypeError('The getPageData option of fallback() must be a function');

  function amount(name: 'timeout' | 'maxLength' | 'cacheTtl'): number {
    const value = options[name] ?? 0;
    if (typeof value === 'number' && value >= 0) return value;
    throw new TypeError(
      `The ${name} option of fallback() must be a number from 0 up, not the ${typeof value} ${value}`,
    );
  }
  return {
    file: path,
    firstBytes: readFileSync(path),
    getPageData,
    timeout: Math.min(amount('timeout') || 5000, MAX_TIMEOUT_MS),
    maxLength: amount('maxLength') || 1000,
    cacheTtl: amount('cacheTtl'),
    injectBlockletJs: options.injectBlockletJs !== false,
  };
}
