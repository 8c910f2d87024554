import { type ReactNode, useState } from 'react';
import type { OneTimeLink } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { useData } from '../../data/use-data.ts';
import { Button } from '../../parts/button.tsx';
import { SearchBox } from '../../parts/fields.tsx';
import { Page } from '../../parts/page.tsx';
import { Pager, usePageNumber } from '../../parts/pager.tsx';
import { QuerySelect } from '../../parts/query-select.tsx';
import { Loaded } from '../../parts/states.tsx';
import { useQueryText } from '../../parts/use-query-text.ts';
import { usePlace } from '../../router.tsx';
import { useText } from '../../text/use-text.ts';
import { Invitations } from './invitations.tsx';
import { InviteDialog, LinkDialog } from './user-dialogs.tsx';
import { UserTable } from './user-table.tsx';

const PAGE_SIZE = 20;

export function UsersPage(): ReactNode {
  const { users: text } = useText();
  const { query } = usePlace();
  const [search, setSearch] = useQueryText('search');
  const [isInviting, setInviting] = useState(false);
  const [link, setLink] = useState<OneTimeLink>();
  const input = {
    search: query.get('search') ?? '',
    role: query.get('role') ?? '',
    page: usePageNumber(),
    pageSize: PAGE_SIZE,
  };
  const data = useData(() => api('GET /users', { input }), JSON.stringify(input));

  const invite = (
    <Button look="primary" icon="plus" onClick={() => setInviting(true)}>
      {text.invite}
    </Button>
  );
  return (
    <Page title={text.title} hint={text.hint} actions={invite}>
      <div className="card">
        <div className="toolbar">
          <SearchBox label={text.search} value={search} onChange={({ target }) => setSearch(target.value)} />
          <QuerySelect name="role" label={text.role} all={text.allRoles} options={Object.entries(text.roles)} />
        </div>
        <Loaded data={data}>
          {({ users, total, page }) => (
            <>
              <UserTable users={users} onLink={setLink} />
              <Pager page={page} last={Math.max(1, Math.ceil(total / PAGE_SIZE))} summary={text.count(total)} />
            </>
          )}
        </Loaded>
      </div>
      <Invitations />
      {isInviting && <InviteDialog onLink={setLink} onClose={() => setInviting(false)} />}
      {link && <LinkDialog link={link} onClose={() => setLink(undefined)} />}
    </Page>
  );
}
