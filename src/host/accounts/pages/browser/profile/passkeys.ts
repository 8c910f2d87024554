import { NAME_MAX_LENGTH, type Passkey, type SignInOptions } from '../../../api-types.ts';
import { api } from '../api.ts';
import { fill, h } from '../dom.ts';
import { formatDate, text } from '../language.ts';
import { ask } from '../parts/dialog.ts';
import { Field } from '../parts/field.ts';
import { icon } from '../parts/icons.ts';
import { noPasskeysNote, toast } from '../parts/notices.ts';
import { clipped } from '../parts/pictures.ts';
import { createPasskey, deviceName, passkeysWork } from '../passkeys.ts';
import type { LiveAccount } from './live-account.ts';
import { panel } from './panel.ts';

const words = text.profile.passkeys;

export function passkeysPanel(account: LiveAccount, options: SignInOptions): HTMLElement {
  const list = h('ul', { class: 'stack tight', tabindex: -1, 'aria-label': words.title });
  const onRemove = async (passkey: Passkey) => {
    if (!(await remove(account, passkey))) return;
    // The button that had the focus is gone.
    list.focus();
    toast(words.removed);
  };
  account.watch(({ passkeys }) => {
    const entries = passkeys.map((passkey) => entryOf(passkey, () => onRemove(passkey)));
    fill(list, ...entries, entries.length === 0 && h('li', { class: 'empty' }, words.none));
  });

  const onAdd = async () => (await add(account)) && toast(words.added);
  const canAdd = passkeysWork(options);
  const button = canAdd && h('button', { type: 'button', class: 'button primary small', onclick: onAdd }, words.add);
  const content = [list, !canAdd && noPasskeysNote(options)];
  return h('section', { class: 'card' }, ...panel({ ...words, content, button }));
}

function entryOf({ name, createdAt, lastUsedAt }: Passkey, onclick: () => void): HTMLElement {
  const added = words.addedOn(formatDate(createdAt));
  const use = lastUsedAt ? words.usedOn(formatDate(lastUsedAt)) : words.unused;
  const dates = h('span', { class: 'dates hint row' }, h('span', {}, added), h('span', {}, use));
  const attributes = { type: 'button', class: 'button quiet small', 'aria-label': words.removeNamed(name), onclick };
  return h(
    'li',
    { class: 'entry' },
    h('span', { class: 'avatar key' }, icon('key')),
    h('p', { class: 'entry-text' }, clipped(name, 'strong'), dates),
    h('button', attributes, words.remove),
  );
}

function add(account: LiveAccount): Promise<boolean> {
  const attributes = { value: deviceName(), maxlength: NAME_MAX_LENGTH, autocomplete: 'off' };
  const field = new Field('passkeyName', text.fields.passkeyName, attributes);
  const action = async () => {
    const passkey = await createPasskey(await api('POST /api/account/passkey-options', {}));
    account.set(await api('POST /api/account/passkeys', { passkey, passkeyName: field.value }));
  };
  return ask({ title: words.add, lead: words.lead, field, confirm: words.create, action });
}

function remove(account: LiveAccount, { did, name }: Passkey): Promise<boolean> {
  const action = async () => account.set(await api('DELETE /api/account/passkeys/:did', undefined, { did }));
  return ask({ title: words.removeTitle, lead: words.removeLead(name), confirm: words.remove, look: 'danger', action });
}
