import type { ReactNode } from 'react';
import { useText } from '../text/use-text.ts';
import { useMode } from './use-billing.ts';

/** It stays in view while the page scrolls. */
export function TestNotice(): ReactNode {
  const { billing: text } = useText();
  if (useMode() === 'live') return null;
  return (
    <p className="notice warning banner test-notice" role="status">
      <span className="strong">{text.testMode}</span> {text.testModeHint}
    </p>
  );
}
