// An app whose pages are React programs on the built `blockyard/ui-react` entries.
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

const PROGRAM = fileURLToPath(new URL('./ui-program.jsx', import.meta.url));

/** One script with React's development build, which reports a mismatch in hydration and any misuse. */
export async function bundleProgram(source: string) {
  const { output } = await build({
    input: PROGRAM,
    platform: 'browser',
    transform: { define: { 'process.env.NODE_ENV': '"development"' }, jsx: 'react-jsx' },
    plugins: [
      {
        name: 'program',
        resolveId: (id) => (id === PROGRAM ? id : null),
        load: (id) => (id === PROGRAM ? source : null),
      },
    ],
    logLevel: 'silent',
    write: false,
    output: { format: 'iife' },
  });
  return output[0].code;
}

const OWNER = ['owner'];
const STAFF = ['owner', 'admin'];

export const NAVIGATION = [
  { title: 'Home', link: '/', section: 'dashboard', icon: 'mdi:home', role: [...STAFF, 'guest'] },
  { title: 'Analytics', link: '/analytics', section: 'dashboard', icon: 'mdi:chart-bar', role: STAFF },
  {
    title: 'Settings',
    link: '/settings',
    section: 'dashboard',
    icon: 'mdi:cog',
    role: OWNER,
    items: [
      { title: 'Profile', link: '/settings/profile' },
      { title: 'Billing', link: '/settings/billing' },
    ],
  },
  { title: 'Features', link: '/site' },
  { title: { en: 'About Us', zh: '关于我们' }, link: { en: '/about', zh: '/about-us' }, section: ['header', 'footer'] },
  {
    title: 'Docs',
    section: ['header', 'footer'],
    items: [
      { title: 'Guide', description: 'From nothing to a running app', link: '/guide', icon: 'mdi:book-open-outline' },
      { title: 'Reference', link: '/reference', icon: 'mdi:code-braces' },
    ],
  },
  { title: 'Staff', link: '/staff', role: STAFF, section: ['header', 'footer'] },
  {
    title: 'Social',
    section: 'social',
    items: [{ title: 'GitHub', link: 'https://example.com/code', icon: 'mdi:github' }],
  },
  { title: 'Privacy', link: '/privacy', section: 'bottom' },
  { title: 'Orders', link: '/orders', section: ['sessionManager', 'userCenter'], icon: 'mdi:receipt-text-outline' },
  { title: 'Audit', link: '/audit', section: ['sessionManager', 'userCenter'], role: OWNER },
];
