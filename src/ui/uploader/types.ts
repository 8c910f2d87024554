// Uppy is bundled, so its own types are not there for users. These describe the parts that an app meets.
import type { DragEventHandler, HTMLAttributes, Ref } from 'react';

export interface UploaderFile {
  id: string;
  name: string;
  type: string;
  size: number | null;
  data?: Blob | { size: number | null };
  meta: Record<string, unknown>;
  progress: { uploadStarted: number | null; uploadComplete?: boolean; bytesUploaded: number | false };
  isPaused?: boolean;
  error?: string | null;
}

export interface UploadResult<Data = unknown> {
  /** What the server's `onUploadFinish` returned. */
  data: Data;
  status: number;
  /** Of the request that brought the result. */
  method: string;
  url: string;
  headers: Record<string, string>;
  file: UploaderFile;
  uploadURL: string;
}

export interface Restrictions {
  /** Media types such as `image/*`, or extensions such as `.pdf`. */
  allowedFileTypes?: string[] | null;
  /** Such as `['.jpg', 'png']` or `'jpg,png'`. It counts only without `allowedFileTypes`. */
  allowedFileExts?: string[] | string;
  /** Bytes, or a text such as `'10 MB'`. */
  maxFileSize?: number | string | null;
  minFileSize?: number | string | null;
  maxTotalFileSize?: number | string | null;
  maxNumberOfFiles?: number | null;
  minNumberOfFiles?: number | null;
}

/** A request of tus-js-client. */
export interface TusRequest {
  getMethod(): string;
  getURL(): string;
  getHeader(name: string): string | undefined;
  setHeader(name: string, value: string): void;
}

export interface TusProps {
  /** Replaces the address that `apiPathProps` gives. */
  endpoint?: string;
  /** Bytes in one request; 10 MiB by default. */
  chunkSize?: number;
  /** Files at a time; 3 by default. */
  limit?: number;
  /** Milliseconds before each further attempt. */
  retryDelays?: number[];
  headers?: Record<string, string> | ((file: UploaderFile) => Record<string, string>);
  onBeforeRequest?(request: TusRequest, file: UploaderFile): void | Promise<void>;
  [option: string]: unknown;
}

export interface UploaderProps<Data = unknown> {
  /** Sent with each file as `uploaderId`. */
  id?: string;
  /** Shows it in a dialog, which `open()` opens. */
  popup?: boolean;
  /** By default the page's. */
  locale?: string;
  apiPathProps?: {
    /** `/api/uploads` by default. */
    uploader?: string;
    /** Puts the path below this component's mount point. */
    disableMediaKitPrefix?: boolean;
    /** Takes the path as it is. */
    disableAutoPrefix?: boolean;
    companion?: string;
    disableMediaKitStatus?: boolean;
  };
  /** Options of Uppy. */
  coreProps?: {
    restrictions?: Restrictions;
    /** Uploads a file as soon as it is chosen. */
    autoProceed?: boolean;
    meta?: Record<string, unknown>;
    [option: string]: unknown;
  };
  tusProps?: TusProps;
  dashboardProps?: {
    /** The dialog's heading. */
    title?: string;
    /** Replaces the line that states the restrictions. */
    note?: string;
    closeAfterFinish?: boolean;
    [option: string]: unknown;
  };
  /** For the outermost element. */
  wrapperProps?: HTMLAttributes<HTMLElement>;
  /** Accepted for code that names the published sources; there are none. */
  plugins?: unknown[];
  /** Runs once for each file. */
  onUploadFinish?(result: UploadResult<Data>): unknown;
  onAfterResponse?(xhr: XMLHttpRequest): unknown;
  /** Runs when a file is added or removed. */
  onChange?(file: UploaderFile, files: UploaderFile[]): void;
  onOpen?(): void;
  onClose?(): void;
  ref?: Ref<UploaderHandle>;
}

/** The Uppy instance: https://uppy.io/docs/uppy */
export interface UppyInstance {
  addFile(file: { name: string; type?: string; data: Blob; meta?: Record<string, unknown> }): string;
  getFiles(): UploaderFile[];
  removeFile(id: string): void;
  setMeta(meta: Record<string, unknown>): void;
  upload(): Promise<unknown>;
  pauseResume(id: string): void;
  pauseAll(): void;
  resumeAll(): void;
  retryUpload(id: string): Promise<unknown>;
  retryAll(): Promise<unknown>;
  cancelAll(): void;
  on(event: string, listener: (...values: never[]) => void): unknown;
  off(event: string, listener: (...values: never[]) => void): unknown;
}

export interface DropzoneProps {
  onDragOver: DragEventHandler<HTMLElement>;
  onDragLeave: DragEventHandler<HTMLElement>;
  onDrop: DragEventHandler<HTMLElement>;
  onClick?(): void;
}

export interface UploaderHandle {
  open(): void;
  close(): void;
  /** Has only `open` and `close` until Uppy has loaded. */
  getUploader(): Pick<UploaderHandle, 'open' | 'close'> & Partial<UppyInstance>;
  loadUploader(): Promise<UppyInstance>;
  /** Opens the browser's file chooser, and uploads what is chosen unless `autoUpload` is false. */
  triggerFileInput(options?: { accept?: string; multiple?: boolean; autoUpload?: boolean }): void;
  /** Makes any element a drop zone. It has `data-dragging` while files are over it. */
  getDropzoneProps(options?: { autoUpload?: boolean; noClick?: boolean }): DropzoneProps;
  addFilesToUppy(files: Iterable<File>, source?: string, autoUpload?: boolean): Promise<void>;
}
