import type { IncomingMessage, ServerResponse } from 'node:http';
import type { CleanPhotoResult } from '../photos/clean-photo.ts';

/** The pairs of `Upload-Metadata`. A key without a value is null. */
export type ClientMetadata = Record<string, string | null>;

/** What the callbacks are told. */
export interface UploadMetadata {
  /** The file's name on disk: random, with the original extension if that is safe. */
  id: string;
  /** In `onUploadFinish`, the length on disk. In `onUploadCreate`, the declared length, or NaN if it is deferred. */
  size: number;
  offset: number;
  creation_date: string;
  /** What the client claims. None of it is checked. */
  metadata: ClientMetadata & { filename: string; filetype: string };
  runtime: {
    absolutePath: string;
    relativePath: string | null;
    size: number;
    hashFileName: string;
    originFileName: string;
    type: string;
    fileType: string;
    /** The type that the content shows. Only in `onUploadFinish`. */
    detectedType?: string;
    /** Only in `onUploadFinish`, unless `cleanPhotos` is off. A picture `kept-whole` may still say where it was taken. */
    photo?: CleanPhotoResult;
  };
}

/** The `Locker` of tus. */
export interface Locker {
  newLock(id: string): Lock;
}

export interface Lock {
  /** Waits for the lock. While it is held, `requestRelease` is called when someone else wants it. */
  lock(signal: AbortSignal, requestRelease: () => Promise<void> | void): Promise<void>;
  unlock(): Promise<void>;
}

type Awaitable<T> = T | Promise<T>;

export interface LocalStorageOptions<Req = IncomingMessage, Res = ServerResponse> {
  /** The folder for uploads. It is created when needed. */
  path: string | undefined;
  /** Accepted, as the module or an app, and not needed. */
  express?: unknown;
  /** Runs before anything is stored. Throw `{ status_code, body }` to refuse. */
  onUploadCreate?(req: Req, res: Res, upload: UploadMetadata): unknown;
  /** Runs when the file is in place, until it has succeeded once. The client gets its result as JSON. */
  onUploadFinish?(req: Req, res: Res, upload: UploadMetadata): unknown;
  /** Milliseconds without a new byte after which an unfinished upload is removed; 0 for never. Default: 3 days. */
  expiredUploadTime?: number;
  /** In bytes; 0 for no limit. Default: 10 GB. */
  maxSize?: number | ((req: Req, id: string | null) => Awaitable<number>);
  /** Such as `image/*` or `application/pdf`, judged by content. Default: all. */
  allowedTypes?: string[];
  /** Removes location and other personal metadata from pictures. Default: true. */
  cleanPhotos?: boolean;
  /** Whom a request is from. Only the user who began an upload can go on with it. Default: the DID of the login. */
  ownerOf?(req: Req): Awaitable<string | undefined>;
  /** Gives the id in place of a random one. An id that is taken is refused. */
  namingFunction?(req: Req, metadata: ClientMetadata): Awaitable<string>;
  /** Gives `Location` in place of the upload's public path. */
  generateUrl?(req: Req, parts: { proto: string; host: string; path: string; id: string }): string;
  /** Finds the id in an address from `generateUrl`. Default: the last segment of the path. */
  getFileIdFromRequest?(req: Req, lastSegment: string | undefined): string | undefined;
  /** Runs before each request about an upload. Throw to refuse. */
  onIncomingRequest?(req: Req, res: Res, id: string): unknown;
  /** May give another answer to an error. */
  onResponseError?(req: Req, res: Res, error: unknown): Awaitable<{ status_code: number; body: string } | undefined>;
  /** Default: true. With false, whoever uploaded a file can delete it through tus, and the app is not told. */
  disableTerminationForFinishedUploads?: boolean;
  /** Default: locks in the folder, which hold across processes and machines. */
  locker?: Awaitable<Locker>;
  /** Milliseconds that a request may go on receiving once another wants the upload. Default: 1,000. */
  lockDrainTimeout?: number;
  /** Origins that may upload from a browser, besides the app's own. Default: none. */
  allowedOrigins?: string[] | ((origin: string) => boolean);
  allowedHeaders?: string[];
  exposedHeaders?: string[];
  allowedCredentials?: boolean;
  /** Accepted, and without effect: `Location` is a path. */
  relativeLocation?: boolean;
  respectForwardedHeaders?: boolean;
  /** Accepted, and without effect: there are no progress events. */
  postReceiveInterval?: number;
}

export interface LocalStorageServer<Req = IncomingMessage, Res = ServerResponse> {
  /** Mount it with `use`. A GET for anything but a finished upload goes on to `next`. */
  handle(req: Req, res: Res, next?: (error?: unknown) => void): Promise<void>;
  /** Removes an upload, finished or not, with its record. An unknown id is no error. */
  delete(id: string): Promise<void>;
  /** What the hourly job does. Gives the number of uploads removed. */
  cleanUpExpiredUploads(): Promise<number>;
  /** Stops the hourly job. */
  close(): void;
}
