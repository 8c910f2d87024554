// The fields that several pages have.
import { NAME_MAX_LENGTH, PASSWORD_LENGTH } from '../../../api-types.ts';
import type { Attributes } from '../dom.ts';
import { text } from '../language.ts';
import { Field } from './field.ts';

/** A password needs these too, for when it is shown. */
export const VERBATIM = { autocapitalize: 'none', autocorrect: 'off', spellcheck: 'false' };

export function nameField(value = ''): Field {
  return new Field('fullName', text.fields.fullName, { autocomplete: 'name', maxlength: NAME_MAX_LENGTH, value });
}

/** Not `type=email`, which refuses addresses with letters beyond ASCII and rewrites their domains. */
export function emailField(attributes: Attributes = {}): Field {
  const shape = { inputmode: 'email', pattern: String.raw`\s*[^@\s]+@[^@\s]+\s*` };
  return new Field('email', text.fields.email, { ...VERBATIM, ...shape, autocomplete: 'username', ...attributes });
}

export function currentPasswordField(name: 'password' | 'currentPassword'): Field {
  return new Field(name, text.fields[name], { ...VERBATIM, type: 'password', autocomplete: 'current-password' });
}

/** It has no `maxlength`, which would cut a pasted password short unnoticed. */
export function newPasswordField(label = text.fields.newPassword.label): Field {
  const attributes = { ...VERBATIM, type: 'password', autocomplete: 'new-password', minlength: PASSWORD_LENGTH.min };
  return new Field('password', { ...text.fields.newPassword, label }, attributes);
}
