import type { ReactNode } from 'react';

/** Outlines on a grid of 24. They are apart from the layout's, so that a page without an Uploader does not load them. */
const PATHS = {
  upload: 'M12 15V4m-4.5 4.5L12 4l4.5 4.5M4 15v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3',
  file: 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zv5h5',
  pause: 'M9 6v12M15 6v12',
  resume: 'M8 5.5v13L18 12z',
  retry: 'M19 12a7 7 0 1 1-2.5-5.4L19 9m0-5v5h-5',
  close: 'M6 6l12 12M18 6 6 18',
  check: 'm5 12.5 4.5 4.5L19 7.5',
};

export type GlyphName = keyof typeof PATHS;

export function Glyph({ name }: { name: GlyphName }): ReactNode {
  return (
    <svg className="by-uploader-glyph" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
