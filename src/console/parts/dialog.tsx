import { type FormEvent, type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { useTask } from '../data/use-task.ts';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { toast } from './toasts.tsx';

interface DialogProps {
  title: string;
  /** Without it, the dialog only shows something. It stays open, with the reason, if `run` fails. */
  action?: { label: string; isDangerous?: boolean; run(form: FormData): Promise<void> };
  isWide?: boolean;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered. The browser keeps the focus inside, and gives it back afterwards. */
export function Dialog({ title, action, isWide, onClose, children }: DialogProps): ReactNode {
  const text = useText();
  const id = useId();
  const ref = useRef<HTMLDialogElement>(null);
  // If it was closed while it was busy, a failure needs another place.
  const task = useTask((failure) => ref.current || toast(failure, 'danger'));

  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, []);

  function submit(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    if (action && !task.isBusy) void task.run(() => action.run(form));
  }

  return (
    <dialog ref={ref} className={isWide ? 'dialog wide' : 'dialog'} aria-labelledby={id} onClose={onClose}>
      <form onSubmit={submit}>
        <div className="dialog-body">
          <h2 id={id}>{title}</h2>
          {children}
          {task.failure && (
            <p className="notice danger" role="alert">
              {task.failure}
            </p>
          )}
        </div>
        <footer>
          <Button onClick={onClose}>{action ? text.cancel : text.close}</Button>
          {action && (
            <Button type="submit" look={action.isDangerous ? 'danger' : 'primary'} isBusy={task.isBusy}>
              {action.label}
            </Button>
          )}
        </footer>
      </form>
    </dialog>
  );
}
