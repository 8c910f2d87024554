const NOWHERE = /(?!)/;

/**
 * Where Companion may send a file. It reads a string as a pattern that can match anywhere, so a plain address would
 * also allow `http://private-host/?https://app.example`. Such an address becomes a pattern for itself and what is below.
 */
export function uploadPatterns(urls: (string | RegExp)[]): (string | RegExp)[] {
  if (urls.length === 0) return [NOWHERE];
  return urls.map((url) => {
    if (typeof url !== 'string' || !/^https?:\/\/(\[[\da-f:]+\])?[^\\*+()[|$]*$/i.test(url)) return url;
    return new RegExp(`^${url.replace(/\/+$/, '').replace(/[.?^{}[\]]/g, '\\$&')}(?:[/?]|$)`);
  });
}
