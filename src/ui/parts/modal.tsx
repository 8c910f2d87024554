import { type ReactNode, useEffect, useRef } from 'react';

interface ModalProps {
  className: string;
  label: string;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and gives it back on `close()`. */
export function Modal({ className, label, onClose, children }: ModalProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    if (!dialog.current?.open) dialog.current?.showModal();
  }, []);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the browser closes it on Escape
    <dialog
      ref={dialog}
      className={className}
      aria-label={label}
      onClose={onClose}
      onClick={({ target, currentTarget }) => {
        // The backdrop counts as the dialog itself.
        if (target === currentTarget || (target as Element).closest('a')) currentTarget.close();
      }}
    >
      <div>{children}</div>
    </dialog>
  );
}
