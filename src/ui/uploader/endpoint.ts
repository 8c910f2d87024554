import type { UploaderProps } from './types.ts';

const MEDIA_KIT_DID = 'z8ia1mAXo8ZE7ytGF36L5uBf9kD2kenhqFGp9';

export interface Mounts {
  prefix?: string;
  componentMountPoints?: { did: string; mountPoint?: string }[];
}

/** Where uploads go, by the rules of the published Uploader. */
export function endpointOf({ apiPathProps = {} }: Pick<UploaderProps, 'apiPathProps'>, mounts: Mounts = {}): string {
  const { uploader: path = '/api/uploads', disableAutoPrefix, disableMediaKitPrefix } = apiPathProps;
  if (disableAutoPrefix || /^https?:\/\//i.test(path)) return path;
  const mediaKit = mounts.componentMountPoints?.find(({ did }) => did === MEDIA_KIT_DID);
  const prefix = (disableMediaKitPrefix ? mounts.prefix : mediaKit?.mountPoint) ?? '';
  return `${prefix.replace(/\/+$/, '')}/${path.replace(/^\/+/, '')}`;
}
