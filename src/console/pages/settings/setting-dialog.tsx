import type { KeyboardEvent, ReactNode } from 'react';
import type { Setting } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { Dialog } from '../../parts/dialog.tsx';
import { Field } from '../../parts/fields.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useText } from '../../text/use-text.ts';

export function SettingDialog({ setting, onClose }: { setting: Setting; onClose(): void }): ReactNode {
  const { settings: text, save } = useText();
  const { component, name, value, secure, description } = setting;

  async function run(form: FormData): Promise<void> {
    const input = { value: String(form.get('value')) };
    await api('PUT /settings/:component/:name', { params: { component, name }, input });
    toast(text.saved(name));
    onClose();
  }

  return (
    <Dialog title={name} action={{ label: save, run }} onClose={onClose}>
      {description && <p className="muted">{description}</p>}
      <Field label={text.value} hint={secure ? text.secretHint : undefined}>
        {(control) => (
          // An input would drop the line breaks of a pasted key or certificate.
          <textarea
            {...control}
            name="value"
            defaultValue={value ?? ''}
            // A secret starts empty, and saving that must not wipe it.
            required={secure}
            rows={2}
            autoComplete="off"
            autoCapitalize="off"
            spellCheck={false}
            onKeyDown={submitOnEnter}
          />
        )}
      </Field>
    </Dialog>
  );
}

/** Shift and Enter gives a line break. */
function submitOnEnter(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}
