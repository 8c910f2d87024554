import type { NewCredential } from '../../../api-types.ts';
import { api } from '../api.ts';
import { text } from '../language.ts';
import { leaveFor, linkToken, pageUrl, redirect } from '../page.ts';
import { emailField, newPasswordField } from '../parts/fields.ts';
import { Form } from '../parts/form.ts';
import { icon } from '../parts/icons.ts';
import { passkeyChoice, showTask } from '../parts/task-page.ts';
import { createPasskey, deviceName } from '../passkeys.ts';
import { enter } from '../session.ts';
import { showDeadLink } from './refusals.ts';

export async function showReset(): Promise<void> {
  const token = linkToken;
  if (!token) return showDeadLink();
  const [options, link] = await Promise.all([
    api('GET /api/account/options', undefined),
    api('POST /api/account/link', { token }),
  ]);
  if (link.kind !== 'reset') return leaveFor(pageUrl('join', { redirect }) + location.hash);

  const password = newPasswordField();
  const reset = (credential: NewCredential) =>
    api('POST /api/account/reset', { token, redirect, ...credential }).then(enter);
  const resetWithPasskey = async () => {
    const passkey = await createPasskey(await api('POST /api/account/new-passkey-options', { token }));
    return reset({ passkey, passkeyName: deviceName() || undefined });
  };
  const form = new Form([password], () => reset({ password: password.value }));

  showTask({
    title: text.reset.title,
    lead: text.reset.lead,
    content: [
      form.holding(
        'stack',
        link.email && emailField({ value: link.email, readonly: true }).element,
        password.element,
        form.alert,
        form.submitButton(text.reset.submit),
        ...passkeyChoice(options, form.otherButton(resetWithPasskey, [], icon('key'), text.join.withPasskey)),
      ),
    ],
  });
}
