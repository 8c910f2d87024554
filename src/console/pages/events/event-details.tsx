import type { ReactNode } from 'react';
import type { EventEntry } from '../../../host/console/api-types.ts';
import { Dialog } from '../../parts/dialog.tsx';
import { Output } from '../../parts/output.tsx';
import { useText } from '../../text/use-text.ts';

/** An event's type, which opens its JSON. */
export function EventName({ entry, onOpen }: { entry: EventEntry; onOpen(entry: EventEntry): void }): ReactNode {
  return (
    <button type="button" className="row-name" aria-haspopup="dialog" onClick={() => onOpen(entry)}>
      <code>{entry.event.type}</code>
    </button>
  );
}

export function EventDialog({ entry: { event }, onClose }: { entry: EventEntry; onClose(): void }): ReactNode {
  const { events: text } = useText();
  return (
    <Dialog title={event.type} isWide onClose={onClose}>
      <Output label={text.event}>{JSON.stringify(event, null, 2)}</Output>
    </Dialog>
  );
}
