import type { ReactNode } from 'react';
import type { ComponentStatus } from '../../../host/console/api-types.ts';
import { Badge, type Tone } from '../../parts/badge.tsx';
import { useText } from '../../text/use-text.ts';

const TONES: Record<ComponentStatus, Tone> = {
  running: 'success',
  starting: 'warning',
  stopping: 'warning',
  waiting: 'warning',
  stopped: 'neutral',
  error: 'danger',
};

export function StatusBadge({ status }: { status: ComponentStatus }): ReactNode {
  return <Badge tone={TONES[status]}>{useText().components.statuses[status]}</Badge>;
}
