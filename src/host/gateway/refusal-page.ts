import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { escapeHtml } from '../../http/escape-html.ts';
import { sendJson } from '../../http/send-json.ts';
import type { Refusal } from './refusals.ts';

const STYLE = `
:root { color-scheme: light dark; --page: #f5f5f2; --card: #fff; --line: #dfdfd9; --text: #1c1d20; --soft: #5b5e66; --accent: #a8480a }
@media (prefers-color-scheme: dark) {
  :root { --page: #131416; --card: #1d1f23; --line: #32353b; --text: #ececee; --soft: #a6a9b1; --accent: #f4ad62 }
}
* { box-sizing: border-box; margin: 0 }
body { min-height: 100vh; display: grid; place-items: center; padding: 1.25rem; background: var(--page); color: var(--text);
  font: 1rem/1.55 system-ui, sans-serif }
main { width: 100%; max-width: 32rem; padding: clamp(1.5rem, 6vw, 2.5rem); background: var(--card);
  border: 1px solid var(--line); border-radius: 0.875rem; overflow-wrap: anywhere }
h1 { margin: 0.5rem 0; font-size: 1.5rem; line-height: 1.25 }
p { color: var(--soft) }
.status { color: var(--accent); font-size: 0.8125rem; font-weight: 600; letter-spacing: 0.05em; text-transform: uppercase }
.next { margin-top: 1.5rem; padding-top: 1rem; border-top: 1px solid var(--line); font-size: 0.875rem }
a { color: var(--accent); font-weight: 600; text-underline-offset: 0.2em }`;

/** Answers with a page if the client asks for HTML, and with `{error, code}` if not. */
export function refuse(res: ServerResponse, refusal: Refusal): void {
  const { status, code, title, detail, retryAfter, allow } = forClient(res.req, refusal);
  if (retryAfter) res.setHeader('retry-after', retryAfter);
  if (allow) res.setHeader('allow', allow);
  if (!wantsPage(res.req)) {
    sendJson(res, status, { error: `${title}. ${asSentence(detail)}`, code });
    return;
  }
  const page = Buffer.from(render(refusal, res.req.method === 'GET'));
  res.writeHead(status, {
    'content-type': 'text/html; charset=utf-8',
    'content-length': page.length,
    'cache-control': 'no-store',
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  });
  res.end(page);
}

/** tus-js-client drops its upload and starts from zero after any failure of a HEAD but 423, which makes it wait. */
function forClient({ method, headers }: IncomingMessage, refusal: Refusal): Refusal {
  if (refusal.status < 500 || method !== 'HEAD' || !headers['tus-resumable']) return refusal;
  return { retryAfter: 5, ...refusal, status: 423 };
}

export function wantsPage({ headers }: IncomingMessage): boolean {
  return headers.accept?.includes('text/html') ?? false;
}

/** @param canRepeat Loading the address again repeats the request, which is not so after a form's POST. */
function render({ status, title, detail, retryAfter, isBrief }: Refusal, canRepeat: boolean): string {
  const reloads = canRepeat && isBrief;
  const next = reloads ? 'This page reloads by itself.' : canRepeat && retryAfter && '<a href="">Try again</a>';
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${reloads ? `<meta http-equiv="refresh" content="${retryAfter}">` : ''}
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<p class="status">${status} · ${STATUS_CODES[status]}</p>
<h1>${escapeHtml(title)}</h1>
<p>${escapeHtml(asSentence(detail))}</p>
${next ? `<p class="next">${next}</p>` : ''}
</main>
</body>
</html>
`;
}

function asSentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.!?。]$/.test(text) ? '' : '.');
}
