import { useState } from 'react';
import { useText } from '../text/use-text.ts';
import { explain } from './failure.ts';
import { refreshData } from './use-data.ts';

export interface Task {
  isBusy: boolean;
  /** Why the last run failed. */
  failure: string | undefined;
  run(work: () => Promise<void>): Promise<void>;
}

/** For something that the user sets off. What is on the page is loaded anew afterwards, however it ended. */
export function useTask(onFailure?: (failure: string) => void): Task {
  const text = useText();
  const [state, setState] = useState<{ isBusy: boolean; failure?: string }>({ isBusy: false });

  async function run(work: () => Promise<void>): Promise<void> {
    setState({ isBusy: true });
    try {
      await work();
      setState({ isBusy: false });
    } catch (error) {
      const failure = explain(error, text);
      setState({ isBusy: false, failure });
      onFailure?.(failure);
    }
    refreshData();
  }
  return { isBusy: state.isBusy, failure: state.failure, run };
}
