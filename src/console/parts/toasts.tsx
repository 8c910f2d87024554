import type { ReactNode } from 'react';
import { createStore } from '../../ui/state/store.ts';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { Icon } from './icon.tsx';

interface Toast {
  id: number;
  tone: 'success' | 'danger';
  message: string;
}

const MAX_TOASTS = 3;
const SHOWN_MS = 4000;

const toasts = createStore<Toast[]>([]);
let lastId = 0;

/** Good news goes by itself, and bad news stays until it is closed. */
export function toast(message: string, tone: Toast['tone'] = 'success'): void {
  const id = ++lastId;
  toasts.set([...toasts.get(), { id, tone, message }].slice(-MAX_TOASTS));
  if (tone === 'success') setTimeout(() => dismiss(id), SHOWN_MS);
}

export function Toasts(): ReactNode {
  const text = useText();
  return (
    <div className="toasts" role="status" aria-atomic="false">
      {toasts.useValue().map(({ id, tone, message }) => (
        <div key={id} className={`toast ${tone}`}>
          <Icon name={tone === 'success' ? 'check' : 'alert'} />
          <p className="message">{message}</p>
          <Button look="quiet" icon="close" aria-label={text.close} onClick={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}

function dismiss(id: number): void {
  toasts.set(toasts.get().filter((each) => each.id !== id));
}
