import { h } from '../dom.ts';
import { text } from '../language.ts';
import type { Field } from './field.ts';
import { Form } from './form.ts';

interface Question {
  title: string;
  lead: string;
  field?: Field;
  confirm: string;
  look?: 'primary' | 'danger';
  action(): Promise<unknown>;
}

/** Stays open until the action has succeeded or the user gives up. Resolves to whether it succeeded. */
export function ask({ title, lead, field, confirm, look, action }: Question): Promise<boolean> {
  const dialog = h('dialog', { class: 'card', 'aria-label': title });
  const form = new Form(field ? [field] : [], () => action().then(() => dialog.close('done')));
  const cancel = h('button', { type: 'button', class: 'button', onclick: () => dialog.close() }, text.cancel);
  const header = h('div', {}, h('h2', {}, title), h('p', { class: 'muted' }, lead));
  const buttons = h('div', { class: 'row' }, cancel, form.submitButton(confirm, look));
  dialog.append(form.holding('stack', header, field?.element, form.alert, buttons));

  document.body.append(dialog);
  dialog.showModal();
  field?.input.select();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      dialog.remove();
      resolve(dialog.returnValue === 'done');
    });
  });
}
