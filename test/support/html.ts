import { parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';

export interface Element {
  name: string;
  parent: string;
  attributes: Record<string, string>;
  /** Of its own text nodes. */
  text: string;
}

/** A page as a browser reads it. Each look-up gives every match, so that a doubled tag shows. */
export function readHtml(html: string) {
  const document = parse(html);
  const elements = elementsOf(document);
  const all = (name: string) => elements.filter((element) => element.name === name);
  return {
    mode: document.mode,
    elements,
    all,
    titles: all('title')
      .filter(({ parent }) => parent !== 'svg')
      .map(({ text }) => text),
    meta: (key: string) =>
      all('meta')
        .filter(({ attributes }) => (attributes.property ?? attributes.name)?.toLowerCase() === key)
        .map(({ attributes }) => attributes.content),
    embeds: all('link')
      .filter(({ attributes }) => attributes.rel === 'blocklet-open-embed')
      .map(({ attributes }) => attributes.href),
  };
}

function elementsOf(parent: Tree.ParentNode): Element[] {
  return parent.childNodes.flatMap((node) => {
    if (!('tagName' in node)) return [];
    const attributes = Object.fromEntries(node.attrs.map(({ name, value }) => [name, value]));
    const text = node.childNodes.map((child) => ('value' in child ? child.value : '')).join('');
    return [{ name: node.tagName, parent: parent.nodeName, attributes, text }, ...elementsOf(node)];
  });
}
