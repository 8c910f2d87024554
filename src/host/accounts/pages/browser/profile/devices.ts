import { text } from '../language.ts';
import { Form } from '../parts/form.ts';
import { signOut } from '../session.ts';
import { panel } from './panel.ts';

export function devicesPanel(): HTMLElement {
  const words = text.profile.devices;
  const form = new Form([], () => signOut({ everywhere: true }));
  const button = form.submitButton(words.signOut, 'small');
  return form.holding('card', ...panel({ ...words, content: [form.alert], button }));
}
