import { type ReactNode, useState } from 'react';
import type { ConsoleUser, OneTimeLink } from '../../../host/console/api-types.ts';
import { useSession } from '../../../ui/index.ts';
import { isLocalPath } from '../../../ui/navigation/match-path.ts';
import { Picture } from '../../../ui/parts/picture.tsx';
import { api } from '../../data/api.ts';
import { Button } from '../../parts/button.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { Empty } from '../../parts/states.tsx';
import { type Column, Table, TwoLines } from '../../parts/table.tsx';
import { toast } from '../../parts/toasts.tsx';
import { NO_VALUE } from '../../text/format.ts';
import { useFormat, useText } from '../../text/use-text.ts';
import { useRoles } from './roles.ts';
import { RoleDialog } from './user-dialogs.tsx';

export function UserTable({ users, onLink }: { users: ConsoleUser[]; onLink(link: OneTimeLink): void }): ReactNode {
  const { users: text, on, actions, remove } = useText();
  const format = useFormat();
  const { titleOf, mayChange } = useRoles();
  const ownDid = useSession().user?.did;
  const [changed, setChanged] = useState<ConsoleUser>();

  function askToReset({ did, fullName }: ConsoleUser): void {
    const run = async () => onLink(await api('POST /users/:did/reset', { params: { did } }));
    askFirst({ title: text.askReset(fullName), consequence: text.resetHint, label: text.reset, run });
  }

  function askToRemove({ did, fullName }: ConsoleUser): void {
    async function run(): Promise<void> {
      await api('DELETE /users/:did', { params: { did } });
      toast(text.removed(fullName));
    }
    askFirst({ title: text.askRemove(fullName), consequence: text.removeHint, label: remove, run });
  }

  function actionsOf(user: ConsoleUser): ReactNode {
    const button = (label: string, act: (user: ConsoleUser) => void) => (
      <Button look="quiet" aria-label={on(label, user.fullName)} onClick={() => act(user)}>
        {label}
      </Button>
    );
    // Resetting or removing oneself would end the login that the console runs on.
    const isOther = user.did !== ownDid;
    return (
      <>
        {button(text.changeRole, setChanged)}
        {isOther && button(text.reset, askToReset)}
        {isOther && button(remove, askToRemove)}
      </>
    );
  }

  const columns: Column<ConsoleUser>[] = [
    {
      title: text.user,
      cell: ({ did, fullName, email, avatar }) => (
        <div className="person">
          {/* The page's policy allows no picture from another site. */}
          <Picture src={isLocalPath(avatar) ? avatar : undefined} name={fullName} className="by-avatar avatar" />
          <TwoLines below={email}>
            <bdi className="strong">{fullName}</bdi> {did === ownDid && <span className="tag">{text.you}</span>}
          </TwoLines>
        </div>
      ),
    },
    { title: text.role, cell: ({ role }) => <span className="tag">{titleOf(role)}</span> },
    { title: text.joined, kind: 'number', cell: ({ createdAt }) => format.date(createdAt) },
    {
      title: text.lastSignIn,
      kind: 'number',
      cell: ({ lastLoginAt }) => (lastLoginAt ? format.date(lastLoginAt) : NO_VALUE),
    },
    { title: actions, kind: 'actions', cell: (user) => mayChange(user.role) && actionsOf(user) },
  ];

  const empty = <Empty icon="search" title={text.noMatch} />;
  return (
    <>
      <Table label={text.title} columns={columns} rows={users} keyOf={({ did }) => did} empty={empty} />
      {changed && <RoleDialog user={changed} onClose={() => setChanged(undefined)} />}
    </>
  );
}
