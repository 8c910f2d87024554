// Imports the middlewares and the component API of the SDK named in its argument, and prints what that cost.
const sdk = process.argv[2] === 'published' ? '@blocklet/sdk/lib' : '../../dist/sdk';
const residentBefore = process.memoryUsage.rss();
const began = performance.now();
const { fallback } = require(`${sdk}/middlewares`);
const { call } = require(`${sdk}/component`);
const milliseconds = performance.now() - began;
const megabytes = (process.memoryUsage.rss() - residentBefore) / 1e6;

if (typeof fallback !== 'function' || typeof call !== 'function') throw new Error(`${sdk} lacks its exports`);
process.stdout.write(JSON.stringify({ milliseconds, megabytes }), () => process.exit());
