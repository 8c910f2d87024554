import { type HTMLAttributes, type ReactNode, useEffect, useRef } from 'react';
import { Action } from './file-row.tsx';
import type { Texts } from './texts.ts';

interface PopupProps extends HTMLAttributes<HTMLElement> {
  isOpen: boolean;
  heading: string;
  texts: Texts;
  onClose(): void;
}

/** It stays in the page while it is closed, since only `close()` gives the focus back to what opened it. */
export function Popup({ isOpen, heading, texts, onClose, children, ...rest }: PopupProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    if (!isOpen) return dialog.current?.close();
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>('.by-uploader-zone button')?.focus();
  }, [isOpen]);

  return (
    // The event comes late, and the dialog may be open again by then.
    <dialog
      aria-label={heading}
      {...rest}
      ref={dialog}
      onClose={({ currentTarget }) => currentTarget.open || onClose()}
    >
      {isOpen && (
        <>
          <div className="by-uploader-head">
            <h2>{heading}</h2>
            <Action glyph="close" label={texts.close} onClick={onClose} />
          </div>
          {children}
        </>
      )}
    </dialog>
  );
}
