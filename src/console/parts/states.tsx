// What stands in the place of data that is not there.
import type { ReactNode } from 'react';
import { isConnectionFailure } from '../data/api.ts';
import { explain } from '../data/failure.ts';
import { type Data, refreshData } from '../data/use-data.ts';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { Icon, type IconName } from './icon.tsx';

interface EmptyProps {
  title: string;
  hint?: string;
  icon?: IconName;
  children?: ReactNode;
}

export function Empty({ title, hint, icon = 'inbox', children }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon name={icon} />
      <p className="strong">{title}</p>
      {hint && <p className="hint">{hint}</p>}
      {children}
    </div>
  );
}

/** Shows data once it has loaded. Old data stays through a failure, which is said above it or by the banner. */
export function Loaded<Value>({ data, children }: { data: Data<Value>; children(value: Value): ReactNode }): ReactNode {
  const text = useText();
  const { value, error } = data;
  if (value === undefined && !error) {
    return (
      <div className="skeleton" role="progressbar" aria-label={text.loading}>
        <i />
        <i />
        <i />
      </div>
    );
  }
  if (value === undefined) {
    return (
      <Empty icon="alert" title={text.notLoaded} hint={explain(error, text)}>
        <Button onClick={refreshData}>{text.retry}</Button>
      </Empty>
    );
  }
  return (
    <>
      {error !== undefined && !isConnectionFailure(error) && (
        <p className="notice danger" role="alert">
          {explain(error, text)}
        </p>
      )}
      {children(value)}
    </>
  );
}
