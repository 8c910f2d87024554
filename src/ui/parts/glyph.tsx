import type { ReactNode } from 'react';

const RING = 'M3 12a9 9 0 1 0 18 0 9 9 0 0 0-18 0';

/** Outlines on a grid of 24. */
const PATHS = {
  menu: 'M4 7h16M4 12h16M4 17h16',
  close: 'M6 6l12 12M18 6 6 18',
  down: 'm7 10 5 5 5-5',
  check: 'm5 12.5 4.5 4.5L19 7.5',
  language: `${RING}h18M12 3c-5 5-5 13 0 18 5-5 5-13 0-18`,
  user: 'M8 8a4 4 0 1 0 8 0 4 4 0 0 0-8 0M5 20c1-6 13-6 14 0',
  console: 'M4 4h6v7H4zM14 4h6v4h-6zM14 12h6v8h-6zM4 15h6v5H4z',
  swap: 'M4 8h15l-4-4M20 16H5l4 4',
  leave: 'M10 4H6a2 2 0 0 0-2 2v12a2 2 0 0 0 2 2h4m0-8h10m-4-4 4 4-4 4',
  system: 'M5 4h14a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2m7 12v4m-4 0h8',
  light:
    'M8 12a4 4 0 1 0 8 0 4 4 0 0 0-8 0m4-9v1.5m0 15V21m-9-9h1.5m15 0H21M5.6 5.6l1.1 1.1m10.6 10.6 1.1 1.1m0-12.8-1.1 1.1M6.7 17.3l-1.1 1.1',
  dark: 'M10.5 3.7a8.5 8.5 0 1 0 9.8 9.8 7 7 0 0 1-9.8-9.8Z',
};

/** The components' own icons, which need no request. */
export function Glyph({ name }: { name: keyof typeof PATHS }): ReactNode {
  return (
    <svg className="by-glyph" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
