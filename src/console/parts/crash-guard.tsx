import { Component, type ReactNode } from 'react';
import { useText } from '../text/use-text.ts';
import { Button } from './button.tsx';
import { Empty } from './states.tsx';

/** Keeps the menu working when a page throws, as an open one may after the host was upgraded. */
export class CrashGuard extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown): { message: string } {
    return { message: String(error) };
  }

  override render(): ReactNode {
    return this.state.message === undefined ? this.props.children : <Crash message={this.state.message} />;
  }
}

function Crash({ message }: { message: string }): ReactNode {
  const text = useText();
  return (
    <Empty icon="alert" title={text.crashed} hint={message}>
      <Button onClick={() => location.reload()}>{text.reload}</Button>
    </Empty>
  );
}
