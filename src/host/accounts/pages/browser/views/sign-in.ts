import type { WebAuthnJson } from '../../../api-types.ts';
import { api } from '../api.ts';
import { h } from '../dom.ts';
import { Failure } from '../failure.ts';
import { text } from '../language.ts';
import { isAskedAgain, pageData, pageUrl, redirect } from '../page.ts';
import { currentPasswordField, emailField } from '../parts/fields.ts';
import { Form } from '../parts/form.ts';
import { icon } from '../parts/icons.ts';
import { note } from '../parts/notices.ts';
import { asideLink, passkeyChoice, showTask } from '../parts/task-page.ts';
import { askForPasskey, passkeysWork, suggestPasskeys } from '../passkeys.ts';
import { enter } from '../session.ts';

export async function showSignIn(): Promise<void> {
  const options = await api('GET /api/account/options', undefined);
  const words = text.signIn;
  const email = emailField({ autocomplete: 'username webauthn' });
  const password = currentPasswordField('password');
  const form = new Form([email, password], () =>
    api('POST /api/account/sign-in', { email: email.value, password: password.value, redirect }).then(enter),
  );
  const passkeyButton = form.otherButton(() => askForPasskey().then(signInWith), [], icon('key'), words.withPasskey);

  showTask({
    title: words.title,
    lead: isAskedAgain ? words.leadAgain : words.lead(pageData.appName),
    content: [
      form.holding(
        'stack',
        !options.hasOwner && note(words.noOwner),
        email.element,
        password.element,
        form.alert,
        form.submitButton(words.title),
        ...passkeyChoice(options, passkeyButton),
      ),
      h(
        'details',
        { class: 'aside' },
        h('summary', {}, words.forgot),
        h('p', {}, words.forgotHelp, ' ', h('code', {}, 'blockyard users reset')),
      ),
    ],
    aside: options.canSignUp && asideLink(words.noAccount, words.join, pageUrl('join', { redirect })),
  });

  if (passkeysWork(options)) void suggestPasskeys((picked) => form.run(() => signInWith(picked), [], passkeyButton));
}

function signInWith(passkey: WebAuthnJson): Promise<never> {
  return api('POST /api/account/sign-in', { passkey, redirect }).then(enter, (error: Failure) => {
    throw error.code === 'wrong_credentials' ? new Failure('passkey_unknown') : error;
  });
}
