import { type ReactNode, useState } from 'react';
import type { Setting } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { Badge } from '../../parts/badge.tsx';
import { Button } from '../../parts/button.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { Empty } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { toast } from '../../parts/toasts.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { useText } from '../../text/use-text.ts';
import { SettingDialog } from './setting-dialog.tsx';

export function SettingTable({ settings }: { settings: Setting[] }): ReactNode {
  const { settings: text, on, actions, remove } = useText();
  const [edited, setEdited] = useState<Setting>();

  function askToRemove({ component, name }: Setting): void {
    async function run(): Promise<void> {
      await api('DELETE /settings/:component/:name', { params: { component, name } });
      toast(text.removed(name));
    }
    askFirst({ title: text.askRemove(name), consequence: text.removeHint, label: remove, run });
  }

  const columns: Column<Setting>[] = [
    {
      title: text.name,
      cell: ({ name, description }) => (
        <TwoLines below={description}>
          <code className="strong">{name}</code>
        </TwoLines>
      ),
    },
    {
      title: text.value,
      cell: ({ value }) =>
        value === null ? (
          <span className="tag">{text.secret}</span>
        ) : (
          <code className="clamped">{value || NO_VALUE}</code>
        ),
    },
    {
      title: text.origin,
      cell: ({ origin, required }) =>
        required && origin === 'unset' ? (
          <Badge tone="danger">{text.missing}</Badge>
        ) : (
          <span className="muted unbroken">{text.origins[origin]}</span>
        ),
    },
    {
      title: actions,
      kind: 'actions',
      cell: (setting) => (
        <>
          {setting.origin === 'set' && (
            <Button look="quiet" aria-label={on(remove, setting.name)} onClick={() => askToRemove(setting)}>
              {remove}
            </Button>
          )}
          <Button aria-label={on(text.edit, setting.name)} onClick={() => setEdited(setting)}>
            {text.edit}
          </Button>
        </>
      ),
    },
  ];

  const empty = <Empty title={text.none} hint={text.noneHint} />;
  return (
    <>
      <Table label={text.title} columns={columns} rows={settings} keyOf={({ name }) => name} empty={empty} />
      {edited && <SettingDialog setting={edited} onClose={() => setEdited(undefined)} />}
    </>
  );
}
