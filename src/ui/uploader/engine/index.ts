// Uppy and all that needs it. The component loads this as a chunk of its own.
import Uppy from '@uppy/core';
import { nameTypes } from '../restrictions.ts';
import type { Engine, Settings, Snapshot } from '../settings.ts';
import { formatSize } from '../sizes.ts';
import type { UploaderFile, UppyInstance } from '../types.ts';
import { addTransport, notify } from './transport.ts';

const MAX_NOTICES = 4;

export function createEngine(settings: () => Settings, show: (snapshot: Snapshot) => void): Engine {
  const uppy = new Uppy(optionsOf(settings()));
  const troubled = new Set<string>();
  let notices: string[] = [];

  function publish(): void {
    const extra = notices.length - MAX_NOTICES;
    const shown = extra > 0 ? [...notices.slice(0, MAX_NOTICES), settings().texts.more(extra)] : [...notices];
    show({ files: uppy.getFiles(), troubled: [...troubled], notices: shown });
  }

  const transport = addTransport(uppy, settings, (id, isTroubled) => {
    if (isTroubled) troubled.add(id);
    else troubled.delete(id);
    publish();
  });

  function tidy(): void {
    notices = [];
    const over = uppy.getFiles().filter((file) => file.progress.uploadComplete || transport.wasRefused(file));
    uppy.removeFiles(over.map(({ id }) => id));
  }

  /** A failure shows as a notice, or on its file. */
  const upload = () => void uppy.upload().catch(() => {});

  function retryCutOff(): void {
    for (const { id } of uppy.getFiles().filter(transport.wasCutOff)) void uppy.retryUpload(id);
  }

  function askBeforeLeaving(event: Event): void {
    const isUnderWay = ({ progress, error }: UploaderFile) =>
      progress.uploadStarted && !progress.uploadComplete && !error;
    if (uppy.getFiles().some(isUnderWay)) event.preventDefault();
  }

  const onChange = (file: UploaderFile) => notify(() => settings().props.onChange?.(file, uppy.getFiles()));
  uppy.on('state-update', publish).on('file-added', onChange).on('file-removed', onChange);
  uppy.on('restriction-failed', (file, { message, ...error }) => {
    if (Object(error).isUserFacing === false) return;
    notices.push(file ? settings().texts.notAdded(file.name, message) : message);
    publish();
  });
  addEventListener('online', retryCutOff);
  addEventListener('beforeunload', askBeforeLeaving);

  return {
    uppy: uppy as UppyInstance,
    configure: () => uppy.setOptions(optionsOf(settings())),
    add(files, { source, autoUpload, folders = [] }) {
      // Otherwise they would count against the limits, and as duplicates.
      tidy();
      const { texts } = settings();
      notices.push(...folders.map((name) => texts.notAdded(name, texts.folder)));
      uppy.addFiles(files.map((data) => ({ name: data.name, type: data.type, data, source })));
      if (autoUpload && !uppy.opts.autoProceed) upload();
    },
    upload,
    tidy,
    destroy() {
      removeEventListener('online', retryCutOff);
      removeEventListener('beforeunload', askBeforeLeaving);
      uppy.off('state-update', publish).off('file-removed', onChange).destroy();
    },
  };
}

function optionsOf({ props: { id = 'Uploader', coreProps = {} }, limits, texts }: Settings) {
  const strings = {
    youCanOnlyUploadFileTypes: texts.wrongType(nameTypes(limits, texts)),
    exceedsSize: texts.tooLarge(formatSize(limits.maxFileSize ?? 0)),
    inferiorSize: texts.tooSmall(formatSize(limits.minFileSize ?? 0)),
    aggregateExceedsSize: texts.tooMuch(formatSize(limits.maxTotalFileSize ?? 0)),
    youCanOnlyUploadX: texts.tooMany(limits.maxNumberOfFiles ?? 0),
    youHaveToAtLeastSelectX: texts.tooFew(limits.minNumberOfFiles ?? 0),
    noDuplicates: texts.duplicate,
  };
  return {
    id,
    autoProceed: false,
    ...(coreProps as object),
    meta: { uploaderId: id, ...coreProps.meta } as Record<string, unknown>,
    restrictions: limits,
    locale: { strings, pluralize: () => 0 },
  };
}
