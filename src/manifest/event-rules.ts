import type { Manifest } from './manifest.ts';
import type { Findings, Origin } from './problem.ts';

/** Each type is declared once, with a description. Neither fault prevents running. */
export function checkEvents({ events }: Manifest, origin: Origin, findings: Findings): void {
  for (const [index, { type, description }] of events.entries()) {
    const field = `events[${index}]`;
    if (events.findIndex((other) => other.type === type) < index) {
      findings.warn(
        origin,
        `${field}.type`,
        `${type} is declared above, and the first one counts.`,
        'Remove one of them.',
      );
    } else if (!description.trim()) {
      findings.warn(origin, `${field}.description`, `${type} has no description.`, 'Say when it is published.');
    }
  }
}
