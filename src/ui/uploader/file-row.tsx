import { type ReactNode, useEffect, useState } from 'react';
import { Glyph, type GlyphName } from './glyph.tsx';
import { formatSize } from './sizes.ts';
import type { Texts } from './texts.ts';
import type { UploaderFile, UppyInstance } from './types.ts';

type Stage = 'chosen' | 'sending' | 'paused' | 'reconnecting' | 'finishing' | 'uploaded' | 'failed';

export function stageOf({ progress, size, error, isPaused }: UploaderFile, troubled = false): Stage {
  if (progress.uploadComplete) return 'uploaded';
  if (error) return 'failed';
  if (!progress.uploadStarted) return 'chosen';
  if (isPaused) return 'paused';
  if (troubled) return 'reconnecting';
  return progress.bytesUploaded === size ? 'finishing' : 'sending';
}

interface FileRowProps {
  file: UploaderFile;
  troubled: boolean;
  uppy: UppyInstance;
  texts: Texts;
}

export function FileRow({ file, troubled, uppy, texts }: FileRowProps): ReactNode {
  const { id, name } = file;
  const stage = stageOf(file, troubled);
  const [sent, size] = [file.progress.bytesUploaded || 0, file.size ?? 0];
  const underWay = !['chosen', 'uploaded', 'failed'].includes(stage);
  const amount = underWay ? `${formatSize(sent)} / ${formatSize(size)}` : formatSize(size);
  const word = stage === 'chosen' || stage === 'sending' || stage === 'failed' ? undefined : texts[stage];
  const toggle = stage === 'failed' ? 'retry' : stage === 'paused' ? 'resume' : 'pause';

  return (
    <li className="by-uploader-file" data-stage={stage}>
      <Preview file={file} />
      <div className="by-uploader-about">
        <span className="by-uploader-name" title={name}>
          {name}
        </span>
        {stage === 'failed' ? (
          <span role="alert">{file.error}</span>
        ) : (
          <span>{word ? `${word} · ${amount}` : amount}</span>
        )}
        {underWay && <progress aria-label={name} value={sent} max={size || 1} />}
      </div>
      {(underWay || stage === 'failed') && (
        <Action
          glyph={toggle}
          label={texts[toggle](name)}
          onClick={() => (stage === 'failed' ? uppy.retryUpload(id) : uppy.pauseResume(id))}
        />
      )}
      {/* Once the server has every byte, cancelling could no longer keep its promise. */}
      {stage !== 'uploaded' && stage !== 'finishing' && (
        <Action glyph="close" label={texts[underWay ? 'cancel' : 'remove'](name)} onClick={() => uppy.removeFile(id)} />
      )}
      {stage === 'uploaded' && (
        <span className="by-uploader-check">
          <Glyph name="check" />
        </span>
      )}
    </li>
  );
}

export function Action({ glyph, label, onClick }: { glyph: GlyphName; label: string; onClick(): void }): ReactNode {
  return (
    <button type="button" className="by-uploader-action" aria-label={label} title={label} onClick={onClick}>
      <Glyph name={glyph} />
    </button>
  );
}

function Preview({ file: { data, type } }: { file: UploaderFile }): ReactNode {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    // The address of an SVG could be opened as a page of this origin, scripts and all.
    if (!(data instanceof Blob) || !/^image\/(?!svg)/.test(type)) return;
    const created = URL.createObjectURL(data);
    setUrl(created);
    return () => URL.revokeObjectURL(created);
  }, [data, type]);

  return (
    <span className="by-uploader-preview">
      {url ? (
        <img src={url} alt="" loading="lazy" decoding="async" onError={() => setUrl(undefined)} />
      ) : (
        <Glyph name="file" />
      )}
    </span>
  );
}
