import type { ReactNode } from 'react';

interface FactsProps {
  /** `tiles` is for a few headline figures. */
  look: 'tiles' | 'list';
  facts: [label: string, value: ReactNode][];
}

export function Facts({ look, facts }: FactsProps): ReactNode {
  return (
    <dl className={look === 'tiles' ? 'tiles' : 'facts'}>
      {facts.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
