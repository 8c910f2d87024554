import type { ComponentProps, ReactNode } from 'react';
import { useTask } from '../data/use-task.ts';
import { Button } from './button.tsx';
import { toast } from './toasts.tsx';

interface TaskButtonProps extends ComponentProps<typeof Button> {
  run(): Promise<void>;
}

/** Busy while it runs, and a failure becomes a toast. */
export function TaskButton({ run, ...props }: TaskButtonProps): ReactNode {
  const task = useTask((failure) => toast(failure, 'danger'));
  return <Button {...props} isBusy={task.isBusy} onClick={() => task.run(run)} />;
}
