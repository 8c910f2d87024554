import { type ReactNode, useState } from 'react';

interface PictureProps {
  className: string;
  src?: string;
  name?: string;
}

/** The first letter of the name stands in for a picture that is absent or does not load. */
export function Picture({ className, src, name = '' }: PictureProps): ReactNode {
  const [broken, setBroken] = useState<string>();
  if (src && src !== broken) return <img className={className} src={src} alt="" onError={() => setBroken(src)} />;
  // Drawn by the style sheet, so that it is no part of a link's text.
  return <span className={className} aria-hidden="true" data-letter={[...name][0]?.toUpperCase()} />;
}
