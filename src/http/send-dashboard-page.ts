// The pages that the React apps in src/console fill: the owner's console, and billing's page for customers.
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { packageFile } from '../protocol/package-file.ts';
import { type PageShell, pageShell, STATIC_PATH } from './page-shell.ts';
import { sendHtml } from './send-html.ts';

export interface DashboardPage extends Pick<PageShell, 'locale' | 'title' | 'icon' | 'data'> {
  /** The element that the app fills. */
  rootId: string;
  /** The app's file in `STATIC_PATH`. */
  script: string;
  /** Script elements that run before it, as HTML. */
  before?: string;
}

const NEEDS_SCRIPT = 'This page needs JavaScript. <span lang="zh">此页面需要 JavaScript。</span>';

export function sendDashboardPage(res: ServerResponse, { rootId, script, before = '', ...page }: DashboardPage): void {
  const html = pageShell({
    ...page,
    styleSheet: 'console.css',
    scripts: `${before}<script src="${STATIC_PATH}/${script}" defer blocking="render"></script>`,
    body: `<div id="${rootId}"><noscript>${NEEDS_SCRIPT}</noscript></div>`,
  });
  // The Dashboard brings its styles in an element of its own.
  const styles: string[] = JSON.parse(readFileSync(packageFile('dist/browser/console-styles.json'), 'utf8'));
  // No user's picture is allowed, since it would tell its site when an admin looks.
  sendHtml(res, 200, html, { logo: page.icon, styles });
}
