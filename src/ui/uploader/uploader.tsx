import { type ReactNode, useEffect, useImperativeHandle, useRef, useState } from 'react';
import { Styles } from '../parts/styles.tsx';
import { useLocale } from '../state/locale.ts';
import { Panel } from './panel.tsx';
import { chooseFiles, dropHandlers } from './picking.ts';
import { Popup } from './popup.tsx';
import { toLimits } from './restrictions.ts';
import type { Engine, Settings } from './settings.ts';
import { textsFor } from './texts.ts';
import type { UploaderHandle, UploaderProps } from './types.ts';
import css from './uploader.css?inline';
import { useEngine } from './use-engine.ts';

/** Uploads files to `initLocalStorageServer`, or to any tus server. See docs/uploader.md. */
export function Uploader<Data = unknown>(props: UploaderProps<Data>): ReactNode {
  const { popup = false, wrapperProps, dashboardProps } = props;
  const { locale } = useLocale();
  const texts = textsFor(props.locale ?? locale);
  const limits = toLimits(props.coreProps?.restrictions);
  const settings: Settings = { props: props as UploaderProps, limits, texts };
  const [isOpen, setOpen] = useState(false);
  const { snapshot, engine, load } = useEngine(settings, !popup || isOpen);
  const { files, notices } = snapshot;
  const open = (): void => setOpen(true);
  const close = (): void => setOpen(false);

  const add = async (...given: Parameters<Engine['add']>): Promise<void> => (await load()).add(...given);
  const drop = (autoUpload: boolean) =>
    dropHandlers((dropped, folders) => add(dropped, { source: 'drop', autoUpload, folders }));
  const triggerFileInput: UploaderHandle['triggerFileInput'] = ({ autoUpload = true, ...options } = {}) => {
    const { accept = limits.allowedFileTypes?.join() ?? '', multiple = limits.maxNumberOfFiles !== 1 } = options;
    chooseFiles({ accept, multiple }, (chosen) => add(chosen, { source: 'file-input', autoUpload }));
  };

  useImperativeHandle(props.ref, () => ({
    open,
    close,
    getUploader: () => Object.assign(engine.current?.uppy ?? {}, { open, close }),
    loadUploader: async () => (await load()).uppy,
    triggerFileInput,
    getDropzoneProps: ({ autoUpload = true, noClick } = {}) => ({
      ...drop(autoUpload),
      ...(!noClick && { onClick: () => triggerFileInput({ autoUpload }) }),
    }),
    addFilesToUppy: (given, source = 'app', autoUpload = false) => add([...given], { source, autoUpload }),
  }));

  // A file that did not arrive must not go unnoticed behind a closed dialog.
  useOnChange(notices.length + files.filter(({ error }) => error).length, (now, before) => now > before && open());
  useOnChange(files.length > 0 && files.every(({ progress }) => progress.uploadComplete), (isFinished) => {
    if (isFinished && notices.length === 0 && dashboardProps?.closeAfterFinish) close();
  });
  useOnChange(popup && isOpen, (isShown) => {
    if (isShown) return props.onOpen?.();
    engine.current?.tidy();
    props.onClose?.();
  });

  const outer = { ...wrapperProps, ...drop(false), className: `by-uploader ${wrapperProps?.className ?? ''}` };
  const panel = (
    <Panel
      settings={settings}
      snapshot={snapshot}
      engine={engine.current}
      onChoose={() => triggerFileInput({ autoUpload: false })}
      onDone={popup ? close : undefined}
    />
  );
  return (
    <>
      <Styles name="uploader" css={css} />
      {popup ? (
        <Popup {...outer} isOpen={isOpen} heading={dashboardProps?.title ?? texts.title} texts={texts} onClose={close}>
          {panel}
        </Popup>
      ) : (
        <div {...outer}>{panel}</div>
      )}
    </>
  );
}

function useOnChange<Value>(value: Value, react: (now: Value, before: Value) => unknown): void {
  const last = useRef(value);
  useEffect(() => {
    const before = last.current;
    last.current = value;
    if (value !== before) react(value, before);
  });
}
