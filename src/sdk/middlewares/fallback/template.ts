// Cuts a template into pieces, at the places that a browser's parser gives. All other text stays as it was written.
import { html, parse, type DefaultTreeAdapterTypes as Tree } from 'parse5';
import { escapeHtml, isTagName, type TagName } from './tags.ts';
import { THEME_ID } from './theme.ts';

export interface BlockletScript {
  /** Without its query. */
  src: string;
  /** The element as it was written. */
  source: string;
  /** Its start tag without `src`. */
  inlineStart: string;
}

export interface Template {
  /** What precedes the place of the page's tags. */
  before: Piece[];
  after: Piece[];
  /** The values of the tags that were taken out. */
  own: Partial<Record<TagName, string>>;
  /** With the attributes that the template gave it. */
  titleStart: string;
  hasTheme: boolean;
}

type Piece = string | BlockletScript;
type Cut = { startOffset: number; endOffset: number; script?: BlockletScript };

const BLOCKLET_JS = /(?:^|\/)__(?:blocklet|meta)__\.js$/;

export function parseTemplate(text: string): Template {
  const document = parse(text, { sourceCodeLocationInfo: true });
  const elements = elementsOf(document);
  const template: Template = { before: [], after: [], own: {}, titleStart: '<title>', hasTheme: false };
  const offset = tagsOffset(document, elements);
  const tagsPlace: Cut = { startOffset: offset, endOffset: offset };
  const cuts = [tagsPlace];

  for (const element of elements) {
    const location = element.sourceCodeLocation;
    if (!location) continue;
    const name = tagNameOf(element);
    const src = element.tagName === 'script' && attribute(element, 'src').replace(/[?#].*/s, '');
    if (name) {
      if (name === 'title' && template.own.title === undefined) template.titleStart = startTag(element);
      template.own[name] ??= contentOf(element);
      cuts.push(location);
    } else if (src && BLOCKLET_JS.test(src)) {
      const source = text.slice(location.startOffset, location.endOffset);
      cuts.push({ ...location, script: { src, source, inlineStart: startTag(element) } });
    } else if (element.tagName === 'style' && [THEME_ID, 'blocklet-theme'].includes(attribute(element, 'id'))) {
      template.hasTheme = true;
    }
  }

  let pieces = template.before;
  let position = 0;
  for (const cut of cuts.sort((a, b) => a.startOffset - b.startOffset)) {
    pieces.push(text.slice(position, cut.startOffset));
    if (cut.script) pieces.push(cut.script);
    if (cut === tagsPlace) pieces = template.after;
    position = cut.endOffset;
  }
  pieces.push(text.slice(position));
  return template;
}

/** In document order. An SVG's `<title>` and the contents of a `<template>` are not among them. */
function elementsOf(parent: Tree.ParentNode, found: Tree.Element[] = []): Tree.Element[] {
  for (const node of parent.childNodes) {
    if (!('tagName' in node) || node.namespaceURI !== html.NS.HTML) continue;
    found.push(node);
    elementsOf(node, found);
  }
  return found;
}

/** At the start of the head, written or implied, so that the template's scripts and styles come later. */
function tagsOffset(document: Tree.Document, [root, head, first]: Tree.Element[]): number {
  const charset = first?.tagName === 'meta' && first.parentNode === head && attribute(first, 'charset') && first;
  const doctype = document.childNodes.find(({ nodeName }) => nodeName === '#documentType');
  const opening = (charset || head)?.sourceCodeLocation?.startTag ?? root?.sourceCodeLocation?.startTag;
  return (opening ?? doctype?.sourceCodeLocation)?.endOffset ?? 0;
}

function tagNameOf(element: Tree.Element): TagName | undefined {
  if (element.tagName === 'title') return 'title';
  if (element.tagName === 'link') {
    return attribute(element, 'rel').trim().toLowerCase() === 'blocklet-open-embed' ? 'embed' : undefined;
  }
  if (element.tagName !== 'meta') return undefined;
  // Templates mix the two attributes up, and crawlers accept either.
  const names = ['property', 'name'].map((key) => attribute(element, key).trim().toLowerCase());
  return names.filter((name) => name !== 'title' && name !== 'embed').find(isTagName);
}

function contentOf(element: Tree.Element): string {
  if (element.tagName === 'title') return (element.childNodes[0] as Tree.TextNode | undefined)?.value ?? '';
  return attribute(element, element.tagName === 'link' ? 'href' : 'content');
}

function attribute({ attrs }: Tree.Element, name: string): string {
  return attrs.find((each) => each.name === name)?.value ?? '';
}

function startTag({ tagName, attrs }: Tree.Element): string {
  const kept = attrs.filter(({ name }) => name !== 'src').map(({ name, value }) => ` ${name}="${escapeHtml(value)}"`);
  return `<${tagName}${kept.join('')}>`;
}
