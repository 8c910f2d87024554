// The body of a component that lets a test call the methods of its billing client, whichever client that is.
const { createServer } = require('node:http');
const { json } = require('node:stream/consumers');

module.exports = function drive(payment) {
  let hasStarted = false;
  payment.ensureStart(() => {
    hasStarted = true;
  });

  async function run(names, args) {
    if (names[0] === 'hasStarted') return hasStarted;
    const method = names.reduce((object, name) => object[name], payment);
    return method(...args.map((arg) => arg ?? undefined));
  }

  createServer(async (req, res) => {
    if (req.method !== 'POST') return res.end();
    const outcome = await run(req.url.slice(1).split('.'), await json(req)).then(
      (result) => ({ result }),
      ({ message, response }) => ({ error: { message, status: response?.status, data: response?.data } }),
    );
    res.end(JSON.stringify(outcome));
  }).listen(process.env.BLOCKLET_PORT, '127.0.0.1');
};
