// What a page with a Header, a Footer and a Dashboard downloads, beside the same page on the published components.
/** @import { Benchmark } from '../harness/types.js' */
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'rolldown';

const FIRST = 'kB gzipped, at first';
const ALL = 'kB gzipped, with lazy chunks';
const PAGE = fileURLToPath(new URL('../programs/ui-page.js', import.meta.url));
const OURS = fileURLToPath(new URL('../../dist/ui', import.meta.url));

/** @type {Benchmark} */
export default async function uiSize() {
  return {
    subjects: {
      blockyard: () => measure((name) => `${OURS}/${name.toLowerCase()}.js`),
      '@blocklet/ui-react': () => measure((name) => `@blocklet/ui-react/lib/${name}`),
    },
    goals: [{ metric: ALL, atMost: 60 }],
  };
}

/** @param {(name: string) => string} pathOf Where a component is imported from. */
async function measure(pathOf) {
  const source = `
    import { createElement } from 'react';
    import { createRoot } from 'react-dom/client';
    ${['Header', 'Footer', 'Dashboard'].map((name) => `import ${name} from ${JSON.stringify(pathOf(name))};`).join('\n')}
    createRoot(document.body).render([createElement(Header), createElement(Dashboard), createElement(Footer)]);`;
  const { output } = await build({
    input: PAGE,
    platform: 'browser',
    // Style sheets, fonts and pictures are left out too. Only the published components have any outside their scripts.
    external: /^react(-dom)?(\/|$)|\.(css|woff2?|png)$/,
    transform: { define: { 'process.env.NODE_ENV': '"production"' } },
    plugins: [
      { name: 'page', resolveId: (id) => (id === PAGE ? id : null), load: (id) => (id === PAGE ? source : null) },
    ],
    logLevel: 'silent',
    write: false,
    output: { minify: true },
  });
  const chunks = output.filter((file) => file.type === 'chunk');
  if (!chunks.some(({ code }) => code.includes('blocklet__footer'))) throw new Error('The bundle lacks the Footer.');

  const first = new Set(chunks.filter(({ isEntry }) => isEntry));
  for (const { imports } of first) for (const chunk of chunks) if (imports.includes(chunk.fileName)) first.add(chunk);
  return { [FIRST]: kilobytes([...first]), [ALL]: kilobytes(chunks) };
}

/** @param {{ code: string }[]} chunks */
function kilobytes(chunks) {
  return chunks.reduce((sum, { code }) => sum + gzipSync(code).length, 0) / 1000;
}
