// The console draws its own few icons, so that they still show while the host is away.
import type { ReactNode } from 'react';

const RING = 'M3 12a9 9 0 1 0 18 0 9 9 0 0 0-18 0';

/** Outlines on a grid of 24. */
const PATHS = {
  alert: `${RING}m9-4v5m0 3v.01`,
  check: 'm5 12.5 4.5 4.5L19 7.5',
  close: 'M6 6l12 12M18 6 6 18',
  copy: 'M10 9h9a1 1 0 0 1 1 1v9a1 1 0 0 1-1 1h-9a1 1 0 0 1-1-1v-9a1 1 0 0 1 1-1M5 15a1 1 0 0 1-1-1V5a1 1 0 0 1 1-1h9a1 1 0 0 1 1 1',
  download: 'M12 4v11m-4.5-4.5L12 15l4.5-4.5M4 16v3a1 1 0 0 0 1 1h14a1 1 0 0 0 1-1v-3',
  follow: 'M12 4v12m-5-5 5 5 5-5M5 20h14',
  inbox: 'M3 13h5l1.5 3h5l1.5-3h5M3 13l3-8h12l3 8v5a1 1 0 0 1-1 1H4a1 1 0 0 1-1-1Z',
  next: 'm9 6 6 6-6 6',
  open: 'M7 17 17 7M8 7h9v9',
  pause: 'M8.5 5v14m7-14v14',
  play: 'M7 4.5v15l12-7.5Z',
  plus: 'M12 5v14M5 12h14',
  previous: 'm15 6-6 6 6 6',
  restart: 'M20 12a8 8 0 1 1-2.4-5.7L20 8.5M20 4v4.5h-4.5',
  search: 'M4 11a7 7 0 1 0 14 0 7 7 0 0 0-14 0m12 5 4 4',
  stop: 'M7 6h10a1 1 0 0 1 1 1v10a1 1 0 0 1-1 1H7a1 1 0 0 1-1-1V7a1 1 0 0 1 1-1',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
