// The entries `blockyard/uploader-server` and `blockyard/uploader-server/middlewares`.
import { initCompanion } from './companion/companion.ts';
import { ImageBinDid } from './constants.ts';
import { initLocalStorageServer } from './uploads/local-storage-server.ts';

export type { Companion, CompanionOptions } from './companion/companion.ts';
export type { LocalStorageOptions, LocalStorageServer, UploadMetadata } from './uploads/types.ts';
export { ImageBinDid, initCompanion, initLocalStorageServer };

export default { ImageBinDid, initCompanion, initLocalStorageServer };
