import type { ReactNode } from 'react';

/** A program's text, in a box that scrolls. */
export function Output({ label, children }: { label: string; children: string }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard scrolls it
    <section className="output" aria-label={label} tabIndex={0}>
      <pre>{children}</pre>
    </section>
  );
}
