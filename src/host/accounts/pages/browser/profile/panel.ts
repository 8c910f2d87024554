import { type Child, h } from '../dom.ts';

interface Panel {
  title: string;
  lead: Child;
  content: Child[];
  /** Beside the button. */
  foot: string;
  button: Child;
}

/** The two halves of a card of settings. */
export function panel({ title, lead, content, foot, button }: Panel): HTMLElement[] {
  const header = h('div', {}, h('h2', {}, title), h('p', { class: 'muted' }, lead));
  return [
    h('div', { class: 'panel-body stack' }, header, ...content),
    h('div', { class: 'panel-foot' }, h('p', { class: 'hint' }, foot), button),
  ];
}
