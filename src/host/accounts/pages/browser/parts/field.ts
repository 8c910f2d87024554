import { type Attributes, type Child, h } from '../dom.ts';
import { text } from '../language.ts';
import { icon } from './icons.ts';

interface Wording {
  label: string;
  hint?: string;
  /** What to do about a value that is refused. */
  problem: string;
}

let count = 0;

/** A labelled input, with one line below it for its hint or its problem. */
export class Field {
  readonly name: string;
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  readonly #wording: Wording;
  readonly #hint: HTMLElement;
  readonly #problem: HTMLElement;

  /** @param name As the API calls it. */
  constructor(name: string, wording: Wording, attributes: Attributes) {
    const id = `field-${++count}`;
    this.name = name;
    this.#wording = wording;
    this.#hint = h('p', { id: `${id}-hint`, class: 'hint', hidden: !wording.hint }, wording.hint);
    this.#problem = h('p', { id: `${id}-problem`, class: 'field-error', role: 'alert' });
    this.input = h('input', {
      id,
      name,
      class: 'input',
      required: true,
      'aria-describedby': `${this.#hint.id} ${this.#problem.id}`,
      oninput: () => this.clearProblem(),
      ...attributes,
    });
    const control = attributes.type === 'password' ? withReveal(this.input) : this.input;
    const label = h('label', { for: id }, wording.label);
    this.element = h('div', { class: 'field' }, label, control, this.#hint, this.#problem);
  }

  /** Blanks around a password are part of it. */
  get value(): string {
    return this.input.autocomplete.endsWith('password') ? this.input.value : this.input.value.trim();
  }

  /** The browser's own messages are not used, since they are in the browser's language. */
  get isValid(): boolean {
    return this.input.validity.valid && (this.value !== '' || !this.input.required);
  }

  showProblem(message = this.#wording.problem): void {
    this.input.setAttribute('aria-invalid', 'true');
    this.#problem.textContent = message;
    this.#hint.hidden = true;
  }

  clearProblem(): void {
    this.input.removeAttribute('aria-invalid');
    this.#problem.textContent = '';
    this.#hint.hidden = !this.#wording.hint;
  }
}

function withReveal(input: HTMLInputElement): Child {
  const attributes = { type: 'button', class: 'adornment', 'aria-label': text.showPassword, 'aria-pressed': 'false' };
  const button = h('button', attributes, icon('show'), icon('hide'));
  button.addEventListener('click', () => {
    const isShown = input.type === 'password';
    input.type = isShown ? 'text' : 'password';
    button.setAttribute('aria-pressed', String(isShown));
  });
  return h('div', { class: 'adorned' }, input, button);
}
