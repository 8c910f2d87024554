// The entry `blockyard/uploader-server/constants`.

/** The DID of Media Kit, which defines the resource type `imgpack`. */
export const ImageBinDid = 'z8ia1mAXo8ZE7ytGF36L5uBf9kD2kenhqFGp9';

export default { ImageBinDid };
