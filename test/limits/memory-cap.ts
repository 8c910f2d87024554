// A process that outgrows its heap dies. Buffers lie outside the heap, so its peak resident size is checked too.
export const SMALL_HEAP = '--max-old-space-size=96';
export const MAX_RESIDENT_MB = 350;
/** More than a process may hold, so that none can take it in and stay under the cap. */
export const FLOOD_MB = 400;
