// What the page knows from the host and from its own address.
import { SERVICE_PATH } from '../../../../protocol/service.ts';
import { PAGES } from '../../api-types.ts';
import { PAGE_DATA_ID, type PageData } from '../page-data.ts';

export const pageData: PageData = JSON.parse(document.getElementById(PAGE_DATA_ID)?.textContent ?? '');

const query = new URLSearchParams(location.search);

/** Not to be trusted: it goes to the host, whose reply says where to go. */
export const redirect = query.get('redirect') ?? undefined;
export const isAskedAgain = query.has('again');
export const linkToken = new URLSearchParams(location.hash.slice(1)).get('token') || undefined;

/** The address of another page, in the language that this one was asked for. */
export function pageUrl(page: keyof typeof PAGES, params: Record<string, string | undefined> = {}): string {
  const given = Object.entries({ ...params, locale: query.get('locale') });
  const search = String(new URLSearchParams(given.filter((entry): entry is [string, string] => Boolean(entry[1]))));
  return SERVICE_PATH + PAGES[page] + (search && `?${search}`);
}

/** The sign-in page, which then leads back here. */
export function signInAgainUrl(): string {
  return pageUrl('signIn', { redirect: location.pathname + location.search, again: '1' });
}

/** Never resolves, so that a form stays busy until the next page is there. Back does not return to this one. */
export function leaveFor(url: string): Promise<never> {
  location.replace(url);
  return new Promise(() => {});
}
