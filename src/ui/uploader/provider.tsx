import {
  createContext,
  type HTMLAttributes,
  type ReactNode,
  type RefObject,
  useContext,
  useImperativeHandle,
  useRef,
  useState,
} from 'react';
import type { UploaderFile, UploaderHandle, UploaderProps, UploadResult } from './types.ts';
import { Uploader } from './uploader.tsx';

type Listener = (file: UploaderFile, result: UploadResult) => void;

interface Shared {
  uploader: RefObject<UploaderHandle | null>;
  /** The `onChange` of the trigger that was used last, until it has run. */
  listener?: Listener;
}

const Context = createContext<Shared | null>(null);

/** One Uploader for all that lies within. Its uploads go on while the children change. */
export function UploaderProvider<Data>({ children, ref, ...props }: UploaderProps<Data> & { children?: ReactNode }) {
  const uploader = useRef<UploaderHandle>(null);
  const [shared] = useState<Shared>({ uploader });
  useImperativeHandle(ref, () => uploader.current as UploaderHandle);

  function onUploadFinish(result: UploadResult<Data>): unknown {
    const { listener } = shared;
    shared.listener = undefined;
    const outcome = props.onUploadFinish?.(result);
    listener?.(result.file, result);
    return outcome;
  }

  return (
    <Context value={shared}>
      {children}
      <Uploader {...props} ref={uploader} onUploadFinish={onUploadFinish} />
    </Context>
  );
}

/** The ref of the provider's Uploader. */
export function useUploaderContext(): RefObject<UploaderHandle | null> {
  return useShared().uploader;
}

export interface UploaderTriggerProps extends Omit<HTMLAttributes<HTMLDivElement>, 'onChange'> {
  /** Runs for the first file that is uploaded after a click. */
  onChange?: Listener;
}

/** Opens the provider's Uploader. Put a button in it, so that it works by keyboard. */
export function UploaderTrigger({ onChange, ...rest }: UploaderTriggerProps): ReactNode {
  const shared = useShared();
  const onClick: UploaderTriggerProps['onClick'] = (event) => {
    rest.onClick?.(event);
    if (event.defaultPrevented) return;
    shared.listener = onChange;
    shared.uploader.current?.open();
  };
  return <div {...{ ...rest, onClick }} />;
}

function useShared(): Shared {
  const shared = useContext(Context);
  if (!shared) throw new Error('There is no Uploader here. Put an <UploaderProvider> around this component.');
  return shared;
}
