import { useSession } from '../../../ui/index.ts';
import { useText } from '../../text/use-text.ts';

export interface Roles {
  /** The built-in roles that the signed-in user may hand out. */
  offered: string[];
  /** An admin may not touch an owner. */
  mayChange(role: string): boolean;
  /** A custom role is shown as it is written. */
  titleOf(role: string): string;
}

export function useRoles(): Roles {
  const titles = new Map(Object.entries(useText().users.roles));
  const isOwner = useSession().user?.role === 'owner';
  const mayChange = (role: string): boolean => isOwner || role !== 'owner';
  return { offered: [...titles.keys()].filter(mayChange), mayChange, titleOf: (role) => titles.get(role) ?? role };
}
