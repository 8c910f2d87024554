/**
 * Runs `step` again and again until the signal aborts, but not while the tab is hidden.
 * @param step Gives the milliseconds until the next run, or undefined for none.
 */
export async function repeat(signal: AbortSignal, step: () => Promise<number | undefined>): Promise<void> {
  while (!signal.aborted) {
    const delayMs = await step();
    if (delayMs === undefined) return;
    await new Promise((resolve) => setTimeout(resolve, delayMs));
    if (document.hidden && !signal.aborted) await untilShown(signal);
  }
}

function untilShown(signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => document.addEventListener('visibilitychange', resolve, { once: true, signal }));
}
