import type { ReactNode } from 'react';
import { changeQuery, usePlace } from '../router.tsx';

interface QuerySelectProps {
  /** In the address's query. */
  name: string;
  label: string;
  /** The title of the choice that filters nothing. */
  all: string;
  options: [value: string, title: string][];
}

/** A filter that is part of the address. */
export function QuerySelect({ name, label, all, options }: QuerySelectProps): ReactNode {
  const value = usePlace().query.get(name) ?? '';
  const choices = new Map([['', all], ...options]);
  if (!choices.has(value)) choices.set(value, value);
  return (
    <select
      className="input"
      aria-label={label}
      value={value}
      onChange={({ target }) => changeQuery({ [name]: target.value, page: '' })}
    >
      {[...choices].map(([each, title]) => (
        <option key={each} value={each}>
          {title}
        </option>
      ))}
    </select>
  );
}
