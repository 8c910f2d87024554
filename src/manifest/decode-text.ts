/** The text in UTF-8 or UTF-16 bytes, without a byte-order mark. Undefined for any other bytes. */
export function decodeText(bytes: Buffer): string | undefined {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    // UTF-32 and binary files decode without an error, but to text with NULs.
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** The number of the first line that `decodeText` cannot read. */
export function firstUndecodableLine(bytes: Buffer): number {
  const lines = new TextDecoder(encodingOf(bytes)).decode(bytes).split(/\r\n?|\n/);
  return lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1;
}

/** Without a byte-order mark, UTF-16 shows in the zero byte of its first ASCII character. */
function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0) return 'utf-16be';
  return bytes[1] === 0 ? 'utf-16le' : 'utf-8';
}
