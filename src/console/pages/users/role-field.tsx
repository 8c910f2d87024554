import { type ReactNode, useState } from 'react';
import { Field } from '../../parts/fields.tsx';
import { useText } from '../../text/use-text.ts';
import { useRoles } from './roles.ts';

const OTHER = '';

/** Gives its form a `role`: a built-in one, or one that is typed. */
export function RoleField({ initial, hint }: { initial: string; hint: string }): ReactNode {
  const { users: text } = useText();
  const { offered, titleOf } = useRoles();
  const [choice, setChoice] = useState(initial);
  return (
    <>
      <Field label={text.role} hint={hint}>
        {(control) => (
          <select
            {...control}
            name={choice === OTHER ? undefined : 'role'}
            value={choice}
            onChange={({ target }) => setChoice(target.value)}
          >
            {[...new Set([...offered, initial])].map((role) => (
              <option key={role} value={role}>
                {titleOf(role)}
              </option>
            ))}
            <option value={OTHER}>{text.otherRole}</option>
          </select>
        )}
      </Field>
      {choice === OTHER && (
        <Field label={text.roleName}>
          {(control) => <input {...control} name="role" required autoCapitalize="off" />}
        </Field>
      )}
    </>
  );
}
