import type { ReactNode } from 'react';
import type { Invitation } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { useData } from '../../data/use-data.ts';
import { Button } from '../../parts/button.tsx';
import { Card } from '../../parts/card.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { Empty, Loaded } from '../../parts/states.tsx';
import { type Column, Table } from '../../parts/table.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useFormat, useText } from '../../text/use-text.ts';
import { useRoles } from './roles.ts';

export function Invitations(): ReactNode {
  const { users: text, on, actions } = useText();
  const format = useFormat();
  const { titleOf, mayChange } = useRoles();
  const data = useData(() => api('GET /invitations'));

  function askToRevoke(id: string): void {
    async function run(): Promise<void> {
      await api('DELETE /invitations/:id', { params: { id } });
      toast(text.revoked);
    }
    askFirst({ title: text.askRevoke, consequence: text.revokeHint, label: text.revoke, run });
  }

  const columns: Column<Invitation>[] = [
    { title: text.invitee, cell: ({ email }) => email ?? text.anyone },
    { title: text.role, cell: ({ role }) => <span className="tag">{titleOf(role)}</span> },
    { title: text.invitedBy, cell: ({ invitedBy }) => invitedBy ?? text.command },
    { title: text.expires, kind: 'number', cell: ({ expiresAt }) => format.date(expiresAt) },
    {
      title: actions,
      kind: 'actions',
      cell: ({ id, role, email }) =>
        mayChange(role) && (
          <Button look="quiet" aria-label={on(text.revoke, email ?? text.anyone)} onClick={() => askToRevoke(id)}>
            {text.revoke}
          </Button>
        ),
    },
  ];

  const empty = <Empty title={text.noInvitations} />;
  return (
    <Card title={text.invitations}>
      <Loaded data={data}>
        {({ invitations }) => (
          <Table label={text.invitations} columns={columns} rows={invitations} keyOf={({ id }) => id} empty={empty} />
        )}
      </Loaded>
    </Card>
  );
}
