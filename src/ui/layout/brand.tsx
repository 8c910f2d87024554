import type { ReactNode } from 'react';
import { Picture } from '../parts/picture.tsx';

/** A logo, which is a URL or a node, and a name. */
export function Brand({ logo, name }: { logo: ReactNode; name: ReactNode }): ReactNode {
  if (!logo && !name) return null;
  return (
    <>
      {logo && typeof logo !== 'string' ? (
        <span className="by-logo-node">{logo}</span>
      ) : (
        <Picture
          className="by-logo"
          src={logo ? String(logo) : undefined}
          name={typeof name === 'string' ? name : ''}
        />
      )}
      <span className="by-clipped">{name}</span>
    </>
  );
}
