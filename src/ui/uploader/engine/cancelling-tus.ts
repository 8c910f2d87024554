import type { Meta } from '@uppy/core';
import Tus from '@uppy/tus';
import type { Upload } from 'tus-js-client';

/** Uppy's plugin, for which a cancelled upload is over even if the server cannot be told. */
export class CancellingTus extends Tus<Meta, Record<string, never>> {
  override resetUploaderReferences(id: string, options?: { abort: boolean }): void {
    const upload = this.uploaders[id];
    super.resetUploaderReferences(id);
    // What the server keeps of it expires by itself.
    if (upload && options?.abort) void Promise.allSettled([upload.abort(true), forget(upload)]);
  }
}

/** Otherwise the same file would resume the upload, which a repeated DELETE may yet remove. */
async function forget(upload: Upload): Promise<void> {
  for (const { urlStorageKey } of await upload.findPreviousUploads()) {
    await upload.options.urlStorage?.removeUpload(urlStorageKey);
  }
}
