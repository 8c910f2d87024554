// The entries `blockyard/uploader-server` and `blockyard/uploader-server/middlewares`.
import { ImageBinDid } from './constants.ts';
import { initLocalStorageServer } from './uploads/local-storage-server.ts';

export type { LocalStorageOptions, LocalStorageServer, UploadMetadata } from './uploads/types.ts';
export { ImageBinDid, initLocalStorageServer };

export default { ImageBinDid, initLocalStorageServer };
