import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { FileRow, stageOf } from './file-row.tsx';
import { Glyph } from './glyph.tsx';
import { describeLimits } from './restrictions.ts';
import type { Engine, Settings, Snapshot } from './settings.ts';

interface PanelProps {
  settings: Settings;
  snapshot: Snapshot;
  engine: Engine | undefined;
  onChoose(): void;
  /** Only in a dialog. */
  onDone?(): void;
}

/** The drop zone and the list of files, the same inline and in a dialog. */
export function Panel({ settings, snapshot, engine, onChoose, onDone }: PanelProps): ReactNode {
  const { props, limits, texts } = settings;
  const { files, troubled, notices } = snapshot;
  const count = (stage: string) => files.filter((file) => stageOf(file) === stage).length;
  const [chosen, uploaded] = [count('chosen'), count('uploaded')];
  const note = props.dashboardProps?.note ?? describeLimits(limits, texts);
  const chooser = useRef<HTMLButtonElement>(null);
  const focused = useRef<Element>(null);

  // Buttons go when their file moves on, which must not throw a keyboard user back to the top of the page.
  useLayoutEffect(() => {
    if (focused.current?.isConnected !== false) return;
    focused.current = null;
    if (document.activeElement === document.body) chooser.current?.focus({ preventScroll: true });
  });

  return (
    <div className="by-uploader-panel" onFocusCapture={({ target }) => (focused.current = target)}>
      <div className="by-uploader-zone" data-compact={files.length > 0 || undefined}>
        <span className="by-uploader-badge">
          <Glyph name="upload" />
        </span>
        <span>{texts.drop}</span>
        <button ref={chooser} type="button" className="by-uploader-button" onClick={onChoose}>
          {texts.choose}
        </button>
        {note && <small>{note}</small>}
      </div>
      {notices.length > 0 && (
        <div className="by-uploader-notices" role="alert">
          {notices.join('\n')}
        </div>
      )}
      {engine && files.length > 0 && (
        <ul className="by-uploader-files">
          {files.map((file) => (
            <FileRow key={file.id} file={file} troubled={troubled.includes(file.id)} uppy={engine.uppy} texts={texts} />
          ))}
        </ul>
      )}
      <div className="by-uploader-foot" data-empty={files.length === 0 || undefined}>
        <span role="status">{files.length > chosen && texts.summary(uploaded, files.length)}</span>
        {chosen > 0 && (
          <button type="button" className="by-uploader-button" data-primary onClick={engine?.upload}>
            {texts.upload(chosen)}
          </button>
        )}
        {onDone && files.length > 0 && uploaded === files.length && (
          <button type="button" className="by-uploader-button" data-primary onClick={onDone}>
            {texts.done}
          </button>
        )}
      </div>
    </div>
  );
}
