export { UploaderProvider, UploaderTrigger, type UploaderTriggerProps, useUploaderContext } from './provider.tsx';
export type { Restrictions, UploaderFile, UploaderHandle, UploaderProps, UploadResult, UppyInstance } from './types.ts';
export { Uploader, Uploader as default } from './uploader.tsx';
