// Real hosts, since Node takes a private authority only at its start.
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { hasOpenssl, writeCertificate } from './support/certificates.ts';
import { CLUSTER_NEEDS, type Cluster, hasCluster, startCluster } from './support/cluster.ts';
import { busComponent, NOTE_IDS, shopApp, withShopCommands } from './support/events.ts';
import { tempFolder } from './support/folders.ts';
import { startNats } from './support/nats.ts';
import { need } from './support/needs.ts';

let cluster: Cluster;
beforeAll(async () => {
  if (hasCluster) cluster = await startCluster();
});
beforeEach((context) => need(context, hasCluster && hasOpenssl, `${CLUSTER_NEEDS}, and openssl`));
afterAll(() => cluster?.close());

async function shopOnTls(certifiedName: string) {
  const { certificate, key } = writeCertificate(tempFolder(), certifiedName);
  const nats = await startNats({ config: `tls { cert_file: "${certificate}", key_file: "${key}" }` });
  onTestFinished(() => nats.close());
  const shop = shopApp({ mail: { code: busComponent(NOTE_IDS) } });
  const app = await cluster.createApp(shop.dir);
  onTestFinished(() => app.killHosts());
  const start = (address: string, trust: object = { NODE_EXTRA_CA_CERTS: certificate }) =>
    app.startHost({ env: { ...trust, BLOCKYARD_NATS_URL: nats.url.replace('nats://127.0.0.1', `tls://${address}`) } });
  return { shop, start };
}

test.for([
  ['IP:127.0.0.1', '127.0.0.1'],
  ['DNS:localhost', 'localhost'],
])('events flow over TLS with a certificate for %s', async ([name, address]) => {
  const { shop, start } = await shopOnTls(name);
  await withShopCommands(await start(address)).place('a');
  await expect.poll(() => shop.notesOf('mail')).toEqual(['a']);
});

test('a certificate that is not trusted, or is for another name, is refused at the start', async () => {
  const { start } = await shopOnTls('DNS:localhost');
  await expect(start('localhost', {})).rejects.toThrow(/self.signed certificate/);
  await expect(start('127.0.0.1')).rejects.toThrow("IP: 127.0.0.1 is not in the cert's list");
});
