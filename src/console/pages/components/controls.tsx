import type { ReactNode } from 'react';
import type { ComponentInfo } from '../../../host/console/api-types.ts';
import { api } from '../../data/api.ts';
import { Button } from '../../parts/button.tsx';
import { askFirst } from '../../parts/confirm.tsx';
import { TaskButton } from '../../parts/task-button.tsx';
import { toast } from '../../parts/toasts.tsx';
import { useText } from '../../text/use-text.ts';

/** Start, restart and stop, as far as the component's state allows. */
export function Controls({ component: { name, title, status, kind } }: { component: ComponentInfo }): ReactNode {
  const { components: text, on } = useText();
  const doing = (action: 'start' | 'stop' | 'restart') => async () => {
    await api(`POST /components/:name/${action}`, { params: { name } });
    toast(text.done[action](title));
  };
  const restart = () =>
    askFirst({
      title: text.askRestart(title),
      consequence: text.restartHint,
      label: text.restart,
      run: doing('restart'),
    });
  const stop = () =>
    askFirst({ title: text.askStop(title), consequence: text.stopHint, label: text.stop, run: doing('stop') });

  return (
    <>
      {status === 'running' && kind === 'process' && (
        <Button icon="restart" aria-label={on(text.restart, title)} onClick={restart}>
          {text.restart}
        </Button>
      )}
      {status === 'error' && (
        <TaskButton icon="play" aria-label={on(text.start, title)} run={doing('start')}>
          {text.start}
        </TaskButton>
      )}
      {/* One element for both, so that it keeps the focus when the status changes. */}
      <TaskButton
        icon={status === 'stopped' ? 'play' : 'stop'}
        aria-label={on(status === 'stopped' ? text.start : text.stop, title)}
        run={status === 'stopped' ? doing('start') : async () => stop()}
      >
        {status === 'stopped' ? text.start : text.stop}
      </TaskButton>
    </>
  );
}
