import { type ReactNode, useEffect, useState } from 'react';
import { SERVICE_PATH } from '../../protocol/service.ts';
import { LayoutStyles } from './layout-styles.tsx';
import { Picture } from './picture.tsx';

export interface IconProps {
  /** An Iconify name, such as `mdi:home`, the URL of an image, or a node, which is shown as it is. */
  icon?: ReactNode;
  /** Another name for `icon`. */
  name?: string;
  /** Its first letter stands in for an icon that is not found. */
  title?: string;
}

/** An icon of one colour is drawn as a mask, so that it takes the colour of the text. */
type Kind = 'mask' | 'image' | 'missing';

const ICONIFY_NAME = /^([a-z0-9-]+):([a-z0-9-]+)$/;
const MAX_KNOWN = 500;
const kinds = new Map<string, Promise<Kind>>();

/** Decoration, as wide and high as 1.25 em: the text beside it must say what it means. */
export function Icon({ name, icon = name, title }: IconProps): ReactNode {
  if (!icon) return null;
  return (
    <>
      <LayoutStyles />
      {typeof icon !== 'string' ? (
        <span className="by-icon" aria-hidden="true">
          {icon}
        </span>
      ) : ICONIFY_NAME.test(icon) ? (
        <HostIcon key={icon} url={`${SERVICE_PATH}/icons/${icon.replace(':', '/')}.svg`} title={title} />
      ) : (
        <Picture className="by-icon" src={/[/.]/.test(icon) ? icon : undefined} name={title ?? icon} />
      )}
    </>
  );
}

function HostIcon({ url, title }: { url: string; title?: string }): ReactNode {
  const [kind, setKind] = useState<Kind>();
  useEffect(() => void kindOf(url).then(setKind), [url]);
  if (kind === 'mask')
    return <span className="by-icon by-mask" aria-hidden="true" style={{ maskImage: `url(${url})` }} />;
  return <Picture className="by-icon" src={kind === 'image' ? url : undefined} name={kind && title} />;
}

function kindOf(url: string): Promise<Kind> {
  if (kinds.size > MAX_KNOWN) kinds.clear();
  const kind = kinds.get(url) ?? inspect(url).catch((): Kind => 'missing');
  kinds.set(url, kind);
  return kind;
}

async function inspect(url: string): Promise<Kind> {
  const reply = await fetch(url);
  if (!reply.ok) return 'missing';
  return (await reply.text()).includes('currentColor') ? 'mask' : 'image';
}
