import { type ReactNode, useState } from 'react';
import { Glyph } from '../parts/glyph.tsx';
import { Modal } from '../parts/modal.tsx';
import type { Layout } from './use-layout.ts';

/** The button, and the panel that it opens, in which a narrow screen shows the menus. */
export function Drawer({ layout: { text, meta }, children }: { layout: Layout; children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className="by-tool by-drawer-button"
        aria-label={text.menu}
        aria-haspopup="dialog"
        aria-expanded={isOpen}
        onClick={() => setOpen(true)}
      >
        <Glyph name="menu" />
      </button>
      {isOpen && (
        <Modal className="by-drawer" label={text.menu} onClose={() => setOpen(false)}>
          <div className="by-drawer-top">
            <span className="by-clipped">{meta.appName}</span>
            <button
              type="button"
              className="by-tool"
              aria-label={text.close}
              onClick={(event) => event.currentTarget.closest('dialog')?.close()}
            >
              <Glyph name="close" />
            </button>
          </div>
          {children}
        </Modal>
      )}
    </>
  );
}
