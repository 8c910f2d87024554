import { type ReactNode, useState } from 'react';
import type { CreditGrantCategory, Customer, PaymentCurrency } from '../../../payment/types/index.ts';
import { formatAmount } from '../../billing/format-amount.ts';
import { useBilling } from '../../billing/use-billing.ts';
import { api } from '../../data/api.ts';
import { Failure } from '../../data/failure.ts';
import { Dialog } from '../../parts/dialog.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useText } from '../../text/use-text.ts';
import { nameOf } from './customer-names.tsx';

/**
 * Kept until billing has said what became of a grant, even if the dialog is closed meanwhile.
 * So trying again after a lost answer grants once.
 */
let idempotencyKey = newKey();

interface GrantDialogProps {
  customer?: Customer;
  currencies: PaymentCurrency[];
  onClose(): void;
}

/** Without a customer, the dialog asks for one. */
export function GrantButton({ customer }: { customer?: Customer }): ReactNode {
  const { grants: text } = useText().billing;
  const { call } = useBilling();
  const [currencies, setCurrencies] = useState<PaymentCurrency[]>();
  const open = async (): Promise<void> => setCurrencies(await call('GET /payment-currencies'));
  return (
    <>
      <TaskButton look="primary" icon="plus" run={open}>
        {text.grant}
      </TaskButton>
      {currencies && (
        <GrantDialog customer={customer} currencies={currencies} onClose={() => setCurrencies(undefined)} />
      )}
    </>
  );
}

function GrantDialog({ customer, currencies, onClose }: GrantDialogProps): ReactNode {
  const { billing, on } = useText();
  const { grants: text } = billing;
  const { call, mode } = useBilling();
  const title = customer ? on(text.grant, nameOf(customer)) : text.grant;

  async function customerIdOf(typed: string): Promise<string> {
    if (!typed.includes('@')) return typed;
    const { users } = await api('GET /users', { input: { search: typed, pageSize: 100 } });
    const user = users.find(({ email }) => email.toLowerCase() === typed.toLowerCase());
    if (!user) throw new Error(text.noAccount(typed));
    return user.did;
  }

  async function run(form: FormData): Promise<void> {
    const field = (name: string): string => String(form.get(name)).trim();
    const input = {
      customer_id: customer?.id ?? (await customerIdOf(field('customer'))),
      currency_id: field('currency'),
      amount: field('amount'),
      category: field('category') as CreditGrantCategory,
      name: field('name') || undefined,
      expires_at: field('expires') ? Date.parse(field('expires')) / 1000 : undefined,
      idempotency_key: idempotencyKey,
    };
    try {
      const grant = await call('POST /credit-grants', { input });
      const { decimal = 0, symbol } = currencies.find(({ id }) => id === grant.currency_id) ?? {};
      toast(text.granted(`${formatAmount(grant.amount, decimal)} ${symbol}`));
    } catch (error) {
      if (!(error instanceof Failure && error.code === 'idempotency_conflict')) throw error;
      toast(text.alreadyGranted, 'danger');
    }
    idempotencyKey = newKey();
    onClose();
  }

  if (currencies.length === 0) {
    return (
      <Dialog title={title} onClose={onClose}>
        <p className="muted">{text.needsMeter}</p>
      </Dialog>
    );
  }
  return (
    <Dialog title={title} action={{ label: text.submit[mode], run }} onClose={onClose}>
      {!customer && (
        <Field label={billing.customers.customer} hint={text.customerHint}>
          {(control) => <input {...control} name="customer" required autoComplete="off" spellCheck={false} />}
        </Field>
      )}
      <Field label={billing.amount} hint={text.amountHint}>
        {/* A number field would round, and would read a comma by the browser's language. */}
        {(control) => <input {...control} name="amount" inputMode="decimal" required autoComplete="off" />}
      </Field>
      <div className="field-pair">
        <SelectField
          label={billing.meters.currency}
          name="currency"
          options={currencies.map(({ id, name }) => [id, name])}
        />
        <SelectField label={text.category} name="category" options={Object.entries(text.categories)} />
      </div>
      <Field label={text.expires} hint={billing.optional}>
        {(control) => <input {...control} name="expires" type="datetime-local" max="9999-12-31T23:59" />}
      </Field>
      <Field label={text.note} hint={text.noteHint}>
        {(control) => <input {...control} name="name" autoComplete="off" />}
      </Field>
    </Dialog>
  );
}

/** There is no `randomUUID` on plain HTTP. */
function newKey(): string {
  return `console-${crypto.getRandomValues(new BigUint64Array(2)).join('-')}`;
}
