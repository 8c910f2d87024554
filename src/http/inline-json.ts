/** JSON that can stand inside a script element, whatever the page's encoding: it is ASCII, and has no `<`. */
export function inlineJson(value: object): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[<\u007f-\uffff]/g, escapeUnit);
}
