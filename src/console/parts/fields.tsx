import { type ComponentProps, type ReactNode, useId, useRef, useState } from 'react';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { Icon } from './icon.tsx';

interface FieldProps {
  label: string;
  hint?: string;
  /** Gets the attributes that tie the control to its label and hint. */
  children(control: { id: string; className: string; 'aria-describedby'?: string }): ReactNode;
}

export function Field({ label, hint, children }: FieldProps): ReactNode {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, className: 'input', 'aria-describedby': hintId })}
      {hint && (
        <p id={hintId} className="hint">
          {hint}
        </p>
      )}
    </div>
  );
}

interface SelectFieldProps extends ComponentProps<'select'> {
  label: string;
  options: [value: string, title: string][];
}

export function SelectField({ label, options, ...props }: SelectFieldProps): ReactNode {
  return (
    <Field label={label}>
      {(control) => (
        <select {...control} {...props}>
          {options.map(([value, title]) => (
            <option key={value} value={value}>
              {title}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function SearchBox({ label, ...props }: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <div className="search">
      <Icon name="search" />
      <input className="input" type="search" aria-label={label} placeholder={label} maxLength={100} {...props} />
    </div>
  );
}

export function CopyField({ label, hint, value }: { label: string; hint: string; value: string }): ReactNode {
  const text = useText();
  const input = useRef<HTMLInputElement>(null);
  const [isCopied, setCopied] = useState(false);

  async function copy(): Promise<void> {
    input.current?.select();
    try {
      await navigator.clipboard.writeText(value);
      setCopied(true);
    } catch {
      // There is no clipboard object on plain HTTP, except at localhost.
      setCopied(document.execCommand('copy'));
    }
  }

  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <div className="joined">
          <input {...control} ref={input} readOnly value={value} onFocus={({ target }) => target.select()} />
          <Button icon={isCopied ? 'check' : 'copy'} aria-live="polite" onClick={copy}>
            {isCopied ? text.copied : text.copy}
          </Button>
        </div>
      )}
    </Field>
  );
}
