const { createServer } = require('node:http');
const { subscribe } = require('blockyard/sdk/service/eventbus');

const handled = [];
subscribe(({ type, id, data }) => {
  if (type !== 'order.placed') return;
  if (id === 'failing' && process.env.IS_RECORDING) throw new Error('No stamp');
  handled.push(`${id}: ${data.object.item}`);
});
createServer((_req, res) => res.end(JSON.stringify(handled))).listen(process.env.BLOCKLET_PORT);
