import { type Child, fill, h } from '../dom.ts';
import { asFailure, type Failure, type FailureCode } from '../failure.ts';
import { text } from '../language.ts';
import { signInAgainUrl } from '../page.ts';
import type { Field } from './field.ts';

type Action = () => Promise<unknown>;

const FIELD_AT_FAULT: Partial<Record<FailureCode, string>> = {
  email_unavailable: 'email',
  wrong_password: 'currentPassword',
};

/** Checks its fields, does one thing at a time, and shows what went wrong where it belongs. */
export class Form {
  readonly element = h('form', { method: 'post', novalidate: true });
  /** For a failure that is no field's. The caller gives it a place. */
  readonly alert = h('p', { class: 'alert', role: 'alert' });
  readonly #fields: Field[];
  readonly #submit: Action;
  #button: HTMLElement | undefined;
  #isBusy = false;

  constructor(fields: Field[], submit: Action) {
    this.#fields = fields;
    this.#submit = submit;
    this.element.addEventListener('submit', (event) => {
      event.preventDefault();
      void this.run(this.#submit, this.#fields, this.#button);
    });
  }

  /** Fills the form and gives its element. */
  holding(className: string, ...children: Child[]): HTMLFormElement {
    this.element.className = className;
    fill(this.element, ...children);
    return this.element;
  }

  submitButton(label: Child, look = 'primary'): HTMLElement {
    this.#button = h('button', { type: 'submit', class: `button ${look}` }, h('span', {}, label));
    return this.#button;
  }

  /** A second way to finish, which needs only some of the fields. */
  otherButton(action: Action, needs: Field[], symbol: Child, label: string): HTMLElement {
    const button = h('button', { type: 'button', class: 'button' }, symbol, h('span', {}, label));
    button.addEventListener('click', () => this.run(action, needs, button));
    return button;
  }

  async run(action: Action, needs: Field[] = [], button?: HTMLElement): Promise<void> {
    if (this.#isBusy) return;
    this.alert.replaceChildren();
    for (const field of this.#fields) field.clearProblem();
    const invalid = needs.filter((field) => !field.isValid);
    for (const field of invalid) field.showProblem();
    if (invalid[0]) return invalid[0].input.focus();

    // The button is not disabled, which would lose the focus.
    this.#isBusy = true;
    button?.setAttribute('aria-busy', 'true');
    try {
      await action();
    } catch (error) {
      this.#show(asFailure(error));
    } finally {
      this.#isBusy = false;
      button?.removeAttribute('aria-busy');
    }
  }

  #show(failure: Failure): void {
    const { code, details } = failure;
    const field = this.#fields.find(({ name }) => name === (FIELD_AT_FAULT[code] ?? details.field));
    if (field) {
      field.showProblem(code === 'invalid_input' ? undefined : describe(failure));
      field.input.focus();
    } else if (code === 'sign_in_again' || code === 'unauthenticated') {
      fill(this.alert, describe(failure), ' ', h('a', { href: signInAgainUrl() }, text.signInAgain));
    } else fill(this.alert, describe(failure));
  }
}

export function describe({ code, details: { retryAfter } }: Failure): string {
  if (code === 'too_many_attempts' && retryAfter) return text.retryIn(retryAfter);
  // The gateway has codes of its own, such as for an app that is starting.
  return text.errors[code] ?? text.errors.internal_error;
}
