import type { ReactNode } from 'react';
import { createStore } from '../../ui/state/store.ts';
import { Dialog } from './dialog.tsx';

interface Question {
  title: string;
  /** What will happen. */
  consequence: string;
  label: string;
  run(): Promise<void>;
}

const asked = createStore<Question | undefined>(undefined);

/** Does something destructive once the user has agreed. The focus starts on Cancel. */
export function askFirst(question: Question): void {
  asked.set(question);
}

export function dropQuestion(): void {
  asked.set(undefined);
}

export function Confirmation(): ReactNode {
  const question = asked.useValue();
  if (!question) return null;
  const { title, consequence, label } = question;
  async function run(): Promise<void> {
    await question?.run();
    if (asked.get() === question) dropQuestion();
  }
  return (
    <Dialog title={title} action={{ label, isDangerous: true, run }} onClose={dropQuestion}>
      <p className="muted">{consequence}</p>
    </Dialog>
  );
}
