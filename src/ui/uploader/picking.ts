// The ways in which a user hands over files.
import type { DragEvent } from 'react';
import type { DropzoneProps } from './types.ts';

export function dropHandlers(onFiles: (files: File[], folders: string[]) => void): DropzoneProps {
  const hasFiles = ({ dataTransfer }: DragEvent) => dataTransfer.types.includes('Files');
  return {
    onDragOver(event) {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.currentTarget.dataset.dragging = 'true';
    },
    onDragLeave({ currentTarget, relatedTarget }) {
      if (!currentTarget.contains(relatedTarget as Node | null)) delete currentTarget.dataset.dragging;
    },
    onDrop(event) {
      if (!hasFiles(event)) return;
      event.preventDefault();
      event.stopPropagation();
      delete event.currentTarget.dataset.dragging;
      // A folder arrives as a file that cannot be read.
      const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry());
      const folders = entries.flatMap((entry) => (entry?.isDirectory ? entry.name : []));
      const files = [...event.dataTransfer.files].filter(({ name }) => !folders.includes(name));
      onFiles(files, folders);
    },
  };
}

export function chooseFiles(options: { accept: string; multiple: boolean }, onFiles: (files: File[]) => void): void {
  const input = Object.assign(document.createElement('input'), { type: 'file', hidden: true, ...options });
  input.addEventListener('cancel', () => input.remove());
  input.addEventListener('change', () => {
    input.remove();
    onFiles([...(input.files ?? [])]);
  });
  // Safari may collect an input that is not in the document before it reports.
  document.body.append(input);
  input.click();
}
