import type { ReactNode } from 'react';
import type { ConsoleUser, OneTimeLink } from '../../../host/console/api-types.ts';
import { useSession } from '../../../ui/index.ts';
import { api } from '../../data/api.ts';
import { Dialog } from '../../parts/dialog.tsx';
import { CopyField, Field } from '../../parts/fields.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useFormat, useText } from '../../text/use-text.ts';
import { RoleField } from './role-field.tsx';
import { useRoles } from './roles.ts';

interface Closable {
  onClose(): void;
}

export function InviteDialog({ onLink, onClose }: Closable & { onLink(link: OneTimeLink): void }): ReactNode {
  const { users: text } = useText();

  async function run(form: FormData): Promise<void> {
    const input = { role: String(form.get('role')), email: String(form.get('email')) || undefined };
    onLink(await api('POST /invitations', { input }));
    onClose();
  }

  return (
    <Dialog title={text.inviteTitle} action={{ label: text.createLink, run }} onClose={onClose}>
      <Field label={text.email} hint={text.emailHint}>
        {(control) => <input {...control} name="email" type="email" autoComplete="off" />}
      </Field>
      <RoleField initial="member" hint={text.roleHint} />
    </Dialog>
  );
}

export function RoleDialog({ user, onClose }: Closable & { user: ConsoleUser }): ReactNode {
  const { users: text, on, save } = useText();
  const { titleOf } = useRoles();
  const session = useSession();
  const { did, fullName, role } = user;
  const isOwn = did === session.user?.did;

  async function run(form: FormData): Promise<void> {
    const changed = await api('PUT /users/:did/role', { params: { did }, input: { role: String(form.get('role')) } });
    toast(text.roleChanged(fullName, titleOf(changed.role)));
    onClose();
    if (isOwn) await session.refresh();
  }

  return (
    <Dialog title={on(text.changeRole, fullName)} action={{ label: save, run }} onClose={onClose}>
      <RoleField initial={role} hint={isOwn ? text.ownRoleHint : text.roleHint} />
    </Dialog>
  );
}

export function LinkDialog({ link, onClose }: Closable & { link: OneTimeLink }): ReactNode {
  const { users: text } = useText();
  const { dateTime } = useFormat();
  return (
    <Dialog title={text.sendLink} onClose={onClose}>
      <CopyField label={text.link} hint={text.linkHint(dateTime(link.expiresAt))} value={link.url} />
    </Dialog>
  );
}
