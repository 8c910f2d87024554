// The HTML of a page of Blockyard's own, which a script fills.
import { SERVICE_PATH } from '../protocol/service.ts';
import { escapeHtml } from './escape-html.ts';
import { inlineJson } from './inline-json.ts';

/** Where the host serves `dist/browser`. */
export const STATIC_PATH = `${SERVICE_PATH}/static`;

export interface PageShell {
  locale: string;
  title: string;
  /** Empty for none. */
  icon: string;
  /** What the script reads, and the id of the element that holds it. */
  data?: { id: string; value: object };
  /** A file's name in `STATIC_PATH`. */
  styleSheet: string;
  /** Script elements, as HTML. */
  scripts: string;
  /** As HTML. */
  body: string;
}

export function pageShell({ locale, title, icon, data, styleSheet, scripts, body }: PageShell): string {
  const json = data ? `<script type="application/json" id="${data.id}">${inlineJson(data.value)}</script>\n` : '';
  return `<!doctype html>
<html lang="${locale}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="${escapeHtml(icon || 'data:,')}">
${json}<link rel="stylesheet" href="${STATIC_PATH}/${styleSheet}">
${scripts}
</head>
<body>
${body}
</body>
</html>
`;
}
