import type { ReactNode } from 'react';
import type { StreamState } from '../data/use-stream.ts';
import { useText } from '../text/use-text.ts';
import { Badge, type Tone } from './badge.tsx';

const TONES: Record<StreamState, Tone> = { connecting: 'warning', live: 'success', paused: 'neutral' };

export function StreamBadge({ state }: { state: StreamState }): ReactNode {
  return <Badge tone={TONES[state]}>{useText().stream[state]}</Badge>;
}
