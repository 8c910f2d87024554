// The entries `blockyard/uploader-server` and `blockyard/uploader-server/middlewares`.
import { initCompanion } from './companion/companion.ts';
import { ImageBinDid } from './constants.ts';
import { initDynamicResourceMiddleware } from './resources/dynamic-resources.ts';
import { initStaticResourceMiddleware } from './resources/static-resources.ts';
import { initLocalStorageServer } from './uploads/local-storage-server.ts';

export type { Companion, CompanionOptions } from './companion/companion.ts';
export type { CacheOptions } from './resources/cache-options.ts';
export type {
  DynamicResourceMiddleware,
  DynamicResourceOptions,
  DynamicResourcePath,
  WatchOptions,
} from './resources/dynamic-resources.ts';
export type { ResourceType, StaticResourceOptions } from './resources/static-resources.ts';
export type { LocalStorageOptions, LocalStorageServer, UploadMetadata } from './uploads/types.ts';
export type { FileEvent } from './watch/folder-tree.ts';
export {
  ImageBinDid,
  initCompanion,
  initDynamicResourceMiddleware,
  initLocalStorageServer,
  initStaticResourceMiddleware,
};

export default {
  ImageBinDid,
  initDynamicResourceMiddleware,
  initStaticResourceMiddleware,
  initCompanion,
  initLocalStorageServer,
};
