// The entries `blockyard/uploader-server` and `blockyard/uploader-server/middlewares`.
import { ImageBinDid } from './constants.ts';

export { ImageBinDid };

export default { ImageBinDid };
