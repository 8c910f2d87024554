// Knows nothing of Blockyard. Each POST under /do runs one function of the published SDK, and answers with its result.
const express = require('express');
const { call } = require('@blocklet/sdk/lib/component');
const config = require('@blocklet/sdk/lib/config');
const { fallback } = require('@blocklet/sdk/lib/middlewares/fallback');
const { session } = require('@blocklet/sdk/lib/middlewares/session');
const { BlockletService } = require('@blocklet/sdk/lib/service/blocklet');
const eventBus = require('@blocklet/sdk/lib/service/eventbus');
const notification = require('@blocklet/sdk/lib/service/notification');
const { getWallet } = require('@blocklet/sdk/lib/wallet');

// The first look-up reads the registry again. With that spent, only pushes can change the list for two minutes.
config.getComponents();

const events = [];
for (const name of Object.values(config.Events)) {
  config.events.on(name, (data) => {
    if (Array.isArray(data)) events.push(...data.map(({ did }) => `${name} ${did}`));
    else events.push(name);
  });
}

const wallets = { app: getWallet, permanent: getWallet.getPermanentWallet, ethereum: getWallet.getEthereumWallet };
const reviveBuffer = (value) => (value?.type === 'Buffer' ? Buffer.from(value) : value);

const actions = {
  view: () => ({ components: config.components, env: config.env, events, blockletJs: config.getBlockletJs() }),
  call: async (options) => (await call(options, { retries: 0 })).data,
  publicKey: (wallet) => wallets[wallet]().publicKey,
  wallet: (wallet, method, ...args) => wallets[wallet]()[method](...args.map(reviveBuffer)),
  derive: async (...args) => (await getWallet.deriveWallet(...args.map((arg) => arg ?? undefined))).toJSON(),
  service: (method, ...args) => new BlockletService()[method](...args),
  publish: (...args) => eventBus.publish(...args),
  notify: (...args) => notification.sendToUser(...args),
  block(milliseconds) {
    setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds));
  },
};

const app = express().use(express.json());
app.post('/do/:action', async (req, res) => {
  try {
    res.json({ result: await actions[req.params.action](...req.body) });
  } catch (error) {
    res.json({ error: error.message });
  }
});
app.use('/echo', session({ componentCall: true, strictMode: true }), (req, res) => {
  res.json({ caller: req.user?.did, method: req.method, path: req.path, query: req.query, body: req.body });
});
app.use(fallback('index.html', { root: __dirname }));
const server = app.listen(process.env.BLOCKLET_PORT, '127.0.0.1', () =>
  process.send?.({ port: server.address().port }),
);
