import { type ReactNode, useState } from 'react';
import type { AggregationMethod } from '../../../payment/types/index.ts';
import { useBilling } from '../../billing/use-billing.ts';
import { useData } from '../../data/use-data.ts';
import { Button } from '../../parts/button.tsx';
import { Dialog } from '../../parts/dialog.tsx';
import { Field, SelectField } from '../../parts/fields.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useText } from '../../text/use-text.ts';

export function CreateMeterButton(): ReactNode {
  const { meters: text } = useText().billing;
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button look="primary" icon="plus" onClick={() => setOpen(true)}>
        {text.create}
      </Button>
      {isOpen && <MeterDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function MeterDialog({ onClose }: { onClose(): void }): ReactNode {
  const { meters: text } = useText().billing;
  const { call } = useBilling();
  const currencies = useData(() => call('GET /payment-currencies')).value ?? [];
  const [currencyId, setCurrencyId] = useState('');

  async function run(form: FormData): Promise<void> {
    const field = (name: string): string => String(form.get(name)).trim();
    const input = {
      name: field('name'),
      event_name: field('event'),
      unit: field('unit'),
      aggregation_method: field('method') as AggregationMethod,
      ...(currencyId ? { currency_id: currencyId } : { decimal: Number(field('decimal')) }),
    };
    toast(text.created((await call('POST /meters', { input })).name));
    onClose();
  }

  return (
    <Dialog title={text.create} action={{ label: text.create, run }} onClose={onClose}>
      <Field label={text.name}>
        {(control) => <input {...control} name="name" required maxLength={64} autoComplete="off" />}
      </Field>
      <Field label={text.eventName} hint={text.eventNameHint}>
        {(control) => <input {...control} name="event" required autoComplete="off" autoCapitalize="off" />}
      </Field>
      <Field label={text.unit} hint={text.unitHint}>
        {(control) => <input {...control} name="unit" required autoComplete="off" autoCapitalize="off" />}
      </Field>
      <SelectField label={text.method} name="method" options={Object.entries(text.methods)} />
      <SelectField
        label={text.currency}
        options={[['', text.ownCurrency], ...currencies.map(({ id, name }): [string, string] => [id, name])]}
        value={currencyId}
        onChange={({ target }) => setCurrencyId(target.value)}
      />
      {!currencyId && (
        <Field label={text.decimals} hint={text.decimalsHint}>
          {(control) => <input {...control} name="decimal" type="number" required min={0} max={36} defaultValue={18} />}
        </Field>
      )}
    </Dialog>
  );
}
