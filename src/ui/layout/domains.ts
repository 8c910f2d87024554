import type { BlockletMeta } from '../state/meta.ts';

/** Whether the page was reached by a domain that the app does not name. An app that names none has no foreign ones. */
export function isForeignDomain(hostname: string, { appUrl = '', domainAliases = [] }: BlockletMeta): boolean {
  const own = [appUrl, ...domainAliases].map(hostnameOf).filter(Boolean);
  return own.length > 0 && !isLocalHost(hostname) && !own.includes(hostnameOf(hostname));
}

/** `localhost`, or an IP address, which passes for nobody's domain. */
export function isLocalHost(hostname: string): boolean {
  return /^$|(^|\.)localhost\.?$|^[\d.]+$|^\[/.test(hostname);
}

/** Takes a URL or a bare domain. Empty for what is neither. */
export function hostnameOf(address: string): string {
  try {
    return new URL(address.includes('://') ? address : `http://${address}`).hostname.replace(/\.$/, '');
  } catch {
    return '';
  }
}
