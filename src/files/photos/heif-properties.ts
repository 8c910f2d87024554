// The "iprp" box: a list of properties, and which item has which.
import { type Box, Fields, readChildren, writeBox, writeNumber } from './heif-boxes.ts';
import type { Source } from './source.ts';
import { damaged } from './uncleanable.ts';

const ALLOWED = new Set([
  ...['hvcC', 'lhvC', 'av1C', 'avcC', 'vvcC', 'uncC', 'cmpd', 'cmpC', 'icef', 'mskC'], // Decoder set-up
  ...['a1op', 'a1lx', 'lsel', 'oinf', 'tols', 'auxC', 'pixi'], // Layers and channels
  ...['ispe', 'pasp', 'clap', 'irot', 'imir', 'iscl', 'rloc', 'cmin', 'cmex'], // Geometry
  ...['colr', 'clli', 'mdcv', 'cclv', 'amve', 'reve', 'ndwt'], // Colour
]);

/** Keeps the allowed properties of the items that stay, and any that an item says it cannot be shown without. */
export async function cleanProperties(source: Source, iprp: Box, kept: Set<number>): Promise<Buffer> {
  const [ipco, ...others] = await readChildren(source, iprp);
  if (ipco?.type !== 'ipco') throw damaged('its list of properties is missing');
  const properties = await readChildren(source, ipco);
  const used = new Set<Box>();

  const tables: Buffer[] = [];
  for (const ipma of others.filter(({ type }) => type === 'ipma')) {
    const fields = await Fields.of(source, ipma);
    const versionAndFlags = fields.number(4);
    const idBytes = versionAndFlags >>> 24 === 0 ? 2 : 4;
    const linkBytes = versionAndFlags & 1 ? 2 : 1;
    const essential = 1 << (8 * linkBytes - 1);
    const rows: Buffer[] = [];
    for (let count = fields.number(4); count > 0; count--) {
      const id = fields.number(idBytes);
      const links = Array.from({ length: fields.number(1) }, () => fields.number(linkBytes));
      source.countParts(10 + links.length);
      if (!kept.has(id)) continue;
      const keptLinks = links.filter((link) => {
        const property = properties[(link & ~essential) - 1];
        return property && (ALLOWED.has(property.type) || link & essential) && used.add(property);
      });
      rows.push(
        Buffer.concat([
          writeNumber(id, idBytes),
          Buffer.of(keptLinks.length),
          ...keptLinks.map((link) => writeNumber(link, linkBytes)),
        ]),
      );
    }
    tables.push(writeBox('ipma', [writeNumber(versionAndFlags, 4), writeNumber(rows.length, 4), ...rows]));
  }

  // Properties are known by position, so one that goes leaves an empty box of its size.
  const list: Buffer[] = [];
  for (const property of properties) {
    const stays = used.has(property) || ALLOWED.has(property.type);
    list.push(
      stays
        ? await source.read(property.start, property.length)
        : writeBox('free', [Buffer.alloc(property.length - 8)]),
    );
  }
  return writeBox('iprp', [writeBox('ipco', list), ...tables]);
}
