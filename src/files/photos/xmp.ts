// XMP (ISO 16684-1), rebuilt from the properties that viewers need to show a picture.
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { damaged } from './uncleanable.ts';

/** A larger packet is editing history or an embedded picture, and is dropped unread. */
export const MAX_XMP_BYTES = 4 * 1024 * 1024;
const MAX_DEPTH = 32;
const MAX_KEPT_CHARACTERS = 60_000;

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const GAIN_MAP = 'http://ns.adobe.com/hdr-gain-map/1.0/';
const APPLE_GAIN_MAP = 'http://ns.apple.com/HDRGainMap/1.0/';
const CONTAINER = 'http://ns.google.com/photos/1.0/container/';

/** The namespaces that stay, under the prefixes that viewers look for. `only` narrows one to some of its names. */
const ALLOWED = new Map<string, { prefix: string; only?: RegExp }>([
  [GAIN_MAP, { prefix: 'hdrgm' }],
  [APPLE_GAIN_MAP, { prefix: 'HDRGainMap' }],
  ['http://ns.apple.com/HDRToneMap/1.0/', { prefix: 'HDRToneMap' }],
  ['http://ns.apple.com/pixeldatainfo/1.0/', { prefix: 'apdi' }],
  ['http://ns.adobe.com/tiff/1.0/', { prefix: 'tiff', only: /^Orientation$/ }],
  [
    'http://ns.google.com/photos/1.0/panorama/',
    { prefix: 'GPano', only: /^(ProjectionType|UsePanoramaViewer|\w+Pixels)$/ },
  ],
]);
const RDF_STRUCTURE = /^(Description|Seq|Bag|Alt|li|parseType)$/;

interface Property {
  name: string;
  /** As an attribute of the description, with its leading space, or as an element within it. */
  xml: string;
}

/** Gathers what stays of one or more packets. */
export class Xmp {
  /** Whether a packet listed the files appended to the picture. Such a list is written anew, since they change. */
  hadDirectory = false;
  readonly #properties = new Map<string, string>();
  #characters = 0;

  get describesGainMap(): boolean {
    return [...this.#properties.keys()].some((name) => /^(hdrgm|HDRGainMap):/.test(name));
  }

  add(packet: Buffer): this {
    if (packet.length > MAX_XMP_BYTES) return this;
    this.hadDirectory ||= packet.includes(CONTAINER);
    if (![...ALLOWED.keys()].some((uri) => packet.includes(uri))) return this;
    try {
      // Writers pad packets with zeros, which are not XML.
      for (const property of readProperties(
        packet.toString('utf8', packet.indexOf('<'), packet.lastIndexOf('>') + 1),
      )) {
        this.#keep(property);
      }
    } catch {
      if (packet.includes(GAIN_MAP) || packet.includes(APPLE_GAIN_MAP))
        throw damaged("its gain map's XMP is unreadable");
    }
    return this;
  }

  /** The packet, or undefined if nothing stays. With a length, it lists a gain map that follows the picture. */
  write(gainMapLength?: number): Buffer | undefined {
    const properties = [...this.#properties.values()];
    if (properties.length === 0 && gainMapLength === undefined) return undefined;
    const attributes = properties.filter((xml) => xml.startsWith(' ')).join('');
    let elements = properties.filter((xml) => xml.startsWith('<')).join('');
    let namespaces = [...ALLOWED]
      .filter(([, { prefix }]) => properties.some((xml) => xml.includes(`${prefix}:`)))
      .map(([uri, { prefix }]) => ` xmlns:${prefix}="${uri}"`)
      .join('');
    if (gainMapLength !== undefined) {
      namespaces += ` xmlns:Container="${CONTAINER}" xmlns:Item="${CONTAINER}item/"`;
      const items = directoryItem('Primary', '') + directoryItem('GainMap', ` Item:Length="${gainMapLength}"`);
      elements += `<Container:Directory><rdf:Seq>${items}</rdf:Seq></Container:Directory>`;
    }
    const description = `<rdf:Description rdf:about=""${namespaces}${attributes}${elements ? `>${elements}</rdf:Description>` : '/>'}`;
    return Buffer.from(
      `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="${RDF}">${description}</rdf:RDF></x:xmpmeta>`,
    );
  }

  #keep({ name, xml }: Property): void {
    if (this.#properties.has(name)) return;
    this.#characters += xml.length;
    if (this.#characters > MAX_KEPT_CHARACTERS) throw new RangeError('Too much XMP to keep');
    this.#properties.set(name, xml);
  }
}

export function cleanXmp(packet: Buffer): Buffer | undefined {
  return new Xmp().add(packet).write();
}

function directoryItem(semantic: string, more: string): string {
  const item = `<Container:Item Item:Semantic="${semantic}" Item:Mime="image/jpeg"${more}/>`;
  return `<rdf:li rdf:parseType="Resource">${item}</rdf:li>`;
}

/** The allowed properties of the packet's top-level descriptions. Throws if it is not well-formed. */
function readProperties(text: string): Property[] {
  const properties: Property[] = [];
  // An element has a `name` while it is being kept.
  const open: { tag: SaxesTagNS; isDescription: boolean; name?: string; text: string; children: string }[] = [];
  const parser = new SaxesParser({ xmlns: true, position: false });
  parser.on('opentag', (tag) => {
    if (open.length === MAX_DEPTH) throw new RangeError('XMP is nested too deeply');
    const parent = open.at(-1);
    const isDescription = parent?.tag.uri === RDF && parent.tag.local === 'RDF';
    const name = parent?.isDescription || parent?.name ? keptName(tag, !parent.isDescription) : undefined;
    if (isDescription) for (const attribute of keptAttributes(tag, false)) properties.push(attribute);
    open.push({ tag, isDescription, name, text: '', children: '' });
  });
  const addText = (value: string): void => {
    const element = open.at(-1);
    if (element?.name) element.text += value;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', (tag) => {
    const element = open.pop();
    const parent = open.at(-1);
    if (!element?.name || !parent) return;
    const { name, children, text } = element;
    const attributes = keptAttributes(tag, true).map(({ xml }) => xml);
    const xml = `<${name}${attributes.join('')}>${children || escapeXml(text.trim())}</${name}>`;
    if (parent.isDescription) properties.push({ name, xml });
    else parent.children += xml;
  });
  parser.write(text).close();
  return properties;
}

function keptName({ uri, local }: { uri: string; local: string }, isNested: boolean): string | undefined {
  if (uri === RDF) return isNested && RDF_STRUCTURE.test(local) ? `rdf:${local}` : undefined;
  const allowed = ALLOWED.get(uri);
  return allowed && (allowed.only?.test(local) ?? true) ? `${allowed.prefix}:${local}` : undefined;
}

function keptAttributes(tag: SaxesTagNS, isNested: boolean): Property[] {
  return Object.values(tag.attributes).flatMap((attribute) => {
    const name = keptName(attribute, isNested);
    return name ? { name, xml: ` ${name}="${escapeXml(attribute.value)}"` } : [];
  });
}

function escapeXml(text: string): string {
  return text.replace(/[&<>"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
}
