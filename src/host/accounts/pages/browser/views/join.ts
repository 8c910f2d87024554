// The owner's setup, an invitation and free sign-up.
import type { NewCredential } from '../../../api-types.ts';
import { api } from '../api.ts';
import { roleName, text } from '../language.ts';
import { leaveFor, pageData, pageUrl, redirect, linkToken as token } from '../page.ts';
import { emailField, nameField, newPasswordField } from '../parts/fields.ts';
import { Form } from '../parts/form.ts';
import { icon } from '../parts/icons.ts';
import { asideLink, passkeyChoice, showTask } from '../parts/task-page.ts';
import { createPasskey, deviceName } from '../passkeys.ts';
import { enter } from '../session.ts';
import { showClosed } from './refusals.ts';

export async function showJoin(): Promise<void> {
  const [options, link] = await Promise.all([
    api('GET /api/account/options', undefined),
    token ? api('POST /api/account/link', { token }) : undefined,
  ]);
  if (!link && !options.canSignUp) return showClosed();
  if (link?.kind === 'reset') return leaveFor(pageUrl('reset', { redirect }) + location.hash);

  const name = nameField();
  const email = emailField(link?.email ? { value: link.email, readonly: true } : {});
  const password = newPasswordField(text.fields.password.label);
  const person = () => ({ token, fullName: name.value, email: email.value });
  const join = (credential: NewCredential) =>
    api('POST /api/account/join', { ...person(), ...credential, locale: pageData.locale, redirect }).then(enter);
  const joinWithPasskey = async () => {
    const passkey = await createPasskey(await api('POST /api/account/new-passkey-options', person()));
    return join({ passkey, passkeyName: deviceName() || undefined });
  };
  const form = new Form([name, email, password], () => join({ password: password.value }));

  const words = text.join;
  const { title, lead } = words[link?.kind ?? 'open'];
  showTask({
    title,
    lead: lead(pageData.appName),
    badge: link?.kind === 'invitation' ? words.role(roleName(link.role)) : undefined,
    content: [
      form.holding(
        'stack',
        name.element,
        email.element,
        password.element,
        form.alert,
        form.submitButton(words.submit),
        ...passkeyChoice(options, form.otherButton(joinWithPasskey, [name, email], icon('key'), words.withPasskey)),
      ),
    ],
    aside: link?.kind !== 'setup' && asideLink(words.hasAccount, text.signIn.title, pageUrl('signIn', { redirect })),
  });
}
