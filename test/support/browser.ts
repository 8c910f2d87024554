import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, type TestContext } from 'vitest';
import { need } from './needs.ts';

const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .map((dir) => join(dir, 'chromium'))
  .find((file) => existsSync(file));
const LOCAL_HOSTS = ['localhost', '127.0.0.1'];

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

// One browser serves a whole test file.
let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

function launch() {
  // No other name resolves, so not even the browser's own background requests leave the machine.
  const rules = ['MAP * ~NOTFOUND', ...LOCAL_HOSTS.map((host) => `EXCLUDE ${host}`)].join(', ');
  return chromium.launch({ executablePath: CHROMIUM, args: [`--host-resolver-rules=${rules}`, '--no-proxy-server'] });
}

/**
 * A page with cookies and storage of its own, closed when the test ends. The test fails if the page asks for anything
 * from another host, throws, or breaks its content security policy.
 */
export async function openPage(test: TestContext, options: BrowserContextOptions = {}) {
  need(test, CHROMIUM !== undefined, 'chromium on the PATH');
  browser ??= launch();
  const context = await (await browser).newContext({ locale: 'en-US', reducedMotion: 'reduce', ...options });
  context.setDefaultTimeout(20_000);

  const faults: string[] = [];
  const isOutside = ({ hostname }: URL) => hostname !== '' && !LOCAL_HOSTS.includes(hostname);
  await context.route(isOutside, (route) => {
    faults.push(`Outside request: ${route.request().url()}`);
    return route.abort();
  });
  context.on('weberror', (thrown) => faults.push(`Page error: ${thrown.error().stack}`));
  await context.exposeFunction('reportFault', (fault: string) => faults.push(fault));
  await context.addInitScript(`addEventListener('securitypolicyviolation', (event) =>
    reportFault('CSP violation: ' + event.violatedDirective + ' ' + event.blockedURI))`);

  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return context.newPage();
}

/** What axe finds serious or critical on the page as it stands, one line for each element. */
export async function seriousViolations(page: Page) {
  // Evaluated, because a page's policy would refuse a script element.
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
}

/** How many pixels the page is wider than its window. */
export async function sidewaysOverflow(page: Page) {
  const width = await page.evaluate<number>('document.documentElement.scrollWidth');
  return Math.max(0, width - (page.viewportSize()?.width ?? 0));
}

/** Gives the page a device that makes and offers passkeys, and approves every prompt. */
export async function addAuthenticator(page: Page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  const { authenticatorId } = await devtools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return {
    passkeys: async () => (await devtools.send('WebAuthn.getCredentials', { authenticatorId })).credentials,
    /** While it is not touched, a prompt stays open. */
    setTouched: (enabled: boolean) =>
      devtools.send('WebAuthn.setAutomaticPresenceSimulation', { authenticatorId, enabled }),
  };
}
