import { hash } from 'node:crypto';
import type { Site } from './site.ts';
import { escapeHtml } from './tags.ts';
import type { BlockletScript, Template } from './template.ts';
import { themeStyle } from './theme.ts';

/** The bytes on either side of a page's tags, which all pages of one template and site share. */
export interface Shell {
  template: Template;
  before: Buffer;
  after: Buffer;
  digest: string;
}

export function shellOf(template: Template, site: Site, injectBlockletJs: boolean): Shell {
  const script = injectBlockletJs ? site.script : undefined;
  const textOf = (piece: string | BlockletScript): string => {
    if (typeof piece === 'string') return piece;
    return script && isOwn(piece, site) ? `${piece.inlineStart}${script}</script>` : piece.source;
  };
  const hasScript = [...template.before, ...template.after].some((piece) => typeof piece !== 'string');
  const added = [
    template.hasTheme ? '' : themeStyle(site.theme ?? {}),
    injectBlockletJs && site.isHosted && !hasScript ? scriptElement(site) : '',
  ];
  const before = template.before.map(textOf).join('');
  const after = [...added, ...template.after].map(textOf).join('');
  const digest = hash('sha256', JSON.stringify([before, after]));
  return { template, before: Buffer.from(before), after: Buffer.from(after), digest };
}

/** Under any other path, the file describes another component. */
function isOwn({ src }: BlockletScript, { base }: Site): boolean {
  return ['', './', `${base}/`].includes(src.slice(0, src.lastIndexOf('/') + 1));
}

function scriptElement({ script, base }: Site): string {
  return script ? `\n<script>${script}</script>` : `\n<script src="${escapeHtml(base)}/__blocklet__.js"></script>`;
}
