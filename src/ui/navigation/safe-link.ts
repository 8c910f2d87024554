const RUNS_SCRIPT = /^(javascript|vbscript|data):/i;

/** Undefined for a link that would run script. */
export function safeLink(link: string | undefined): string | undefined {
  // A browser skips leading spaces and control characters, and tabs and line breaks anywhere.
  return link && !RUNS_SCRIPT.test(link.replace(/^[\0- ]+|[\t\n\r]/g, '')) ? link : undefined;
}
