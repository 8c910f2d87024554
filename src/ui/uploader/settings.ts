import type { Limits } from './restrictions.ts';
import type { Texts } from './texts.ts';
import type { UploaderFile, UploaderProps, UppyInstance } from './types.ts';

// What passes between the component and the chunk that holds Uppy.

export interface Settings {
  props: UploaderProps;
  limits: Limits;
  texts: Texts;
}

export interface Snapshot {
  files: UploaderFile[];
  /** The ids of files that wait for another attempt. */
  troubled: string[];
  /** Why files of the latest choice were not added. */
  notices: string[];
}

export interface Engine {
  uppy: UppyInstance;
  /** Takes up changed settings. */
  configure(): void;
  add(files: File[], options: { source: string; autoUpload?: boolean; folders?: string[] }): void;
  upload(): void;
  /** Forgets the notices, and the files that are uploaded or refused. */
  tidy(): void;
  destroy(): void;
}
