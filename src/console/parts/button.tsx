import type { ComponentProps, ReactNode } from 'react';
import { Icon, type IconName } from './icon.tsx';

interface ButtonProps extends ComponentProps<'button'> {
  look?: 'primary' | 'danger' | 'quiet';
  icon?: IconName;
  /** Shows a spinner and ignores presses, but keeps the focus, which `disabled` would lose. */
  isBusy?: boolean;
}

export function Button({ look, icon, isBusy, children, onClick, ...props }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`button ${look ?? ''}`}
      aria-busy={isBusy}
      onClick={(event) => (isBusy ? event.preventDefault() : onClick?.(event))}
      {...props}
    >
      {icon && <Icon name={icon} />}
      {children && <span>{children}</span>}
    </button>
  );
}
