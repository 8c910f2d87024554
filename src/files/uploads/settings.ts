import type { IncomingMessage } from 'node:http';
import { resolve } from 'node:path';
import { readLogin } from '../../sdk/middlewares/credentials.ts';
import { FolderLocker } from './folder-locker.ts';
import type { LocalStorageOptions } from './types.ts';
import { UploadFolder } from './upload-folder.ts';

const DEFAULTS = {
  expiredUploadTime: 3 * 24 * 60 * 60 * 1000,
  maxSize: 10e9,
  cleanPhotos: true,
  ownerOf: signedInUser,
  disableTerminationForFinishedUploads: true,
  lockDrainTimeout: 1000,
};

const CALLBACKS = [
  'onUploadCreate',
  'onUploadFinish',
  'ownerOf',
  'namingFunction',
  'generateUrl',
  'getFileIdFromRequest',
  'onIncomingRequest',
  'onResponseError',
] as const;

const MEDIA_TYPE = /^([\w.+-]+\/([\w.+-]+|\*)|\*\/\*)$/;

/** The options with their defaults, and the folder that they name. */
export type Settings = LocalStorageOptions &
  Required<Pick<LocalStorageOptions, keyof typeof DEFAULTS | 'locker'>> & { folder: UploadFolder };

export function settingsOf(options: LocalStorageOptions): Settings {
  const path = options?.path;
  if (typeof path !== 'string' || !path) refuse('path', 'the folder for uploads', path);
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value != null));
  const folder = new UploadFolder(resolve(path));
  const settings: Settings = { ...DEFAULTS, locker: new FolderLocker(folder.locks), ...given, path, folder };

  for (const name of CALLBACKS) {
    if (name in settings && typeof settings[name] !== 'function') refuse(name, 'a function', settings[name]);
  }
  for (const name of ['expiredUploadTime', 'lockDrainTimeout'] as const) {
    if (!isAmount(settings[name])) refuse(name, 'a number of milliseconds', settings[name]);
  }
  const { maxSize, allowedTypes } = settings;
  if (typeof maxSize !== 'function' && !isAmount(maxSize)) refuse('maxSize', 'a number of bytes', maxSize);
  if (allowedTypes && !(Array.isArray(allowedTypes) && allowedTypes.every((type) => MEDIA_TYPE.test(type)))) {
    refuse('allowedTypes', 'a list of media types, such as ["image/*", "application/pdf"]', allowedTypes);
  }
  if (typeof settings.locker === 'function') {
    throw new TypeError('initLocalStorageServer() also locks outside requests. Pass a locker or a promise of one.');
  }
  if ('datastore' in settings) throw new TypeError('initLocalStorageServer() stores in `path`. Remove `datastore`.');
  // To tus, 0 means no limit.
  if (settings.expiredUploadTime === Infinity) settings.expiredUploadTime = 0;
  if (maxSize === Infinity) settings.maxSize = 0;
  return settings;
}

/** Reads the login itself where no middleware has, since the gateway alone may be guarding the route. */
function signedInUser(req: IncomingMessage): string | undefined {
  const { user } = req as { user?: { did?: unknown; id?: unknown } };
  const known = user?.did ?? user?.id;
  if (known != null) return String(known);
  const login = readLogin(req);
  return login && 'did' in login ? login.did : undefined;
}

function isAmount(value: unknown): boolean {
  return typeof value === 'number' && value >= 0;
}

function refuse(name: string, wanted: string, value: unknown): never {
  throw new TypeError(`initLocalStorageServer(): ${name} must be ${wanted}, but is ${JSON.stringify(value)}.`);
}
