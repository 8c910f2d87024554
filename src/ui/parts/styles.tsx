import type { ReactNode } from 'react';
import { useUiOptions } from '../state/provider.tsx';

/** React moves the element into the head, once for each name, on a server too. */
export function Styles({ name, css }: { name: string; css: string }): ReactNode {
  const nonce =
    useUiOptions().nonce ?? globalThis.document?.querySelector<HTMLElement>('meta[property="csp-nonce"]')?.nonce;
  return (
    <style href={`blockyard-${name}`} precedence="blockyard" nonce={nonce}>
      {css}
    </style>
  );
}
