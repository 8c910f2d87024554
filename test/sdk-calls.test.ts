import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { tempFolder } from './support/folders.ts';
import { startHost } from './support/host.ts';

const SERVICE = `
const express = require('express');
const { session, auth } = require('@blocklet/sdk/lib/middlewares');
let attempts = 0;
express()
  .use(express.json(), session({ componentCall: true }), auth({ roles: ['component'] }))
  .get('/api/users/:id', (req, res) => res.json({ id: req.params.id, method: req.user.method }))
  .post('/api/process', (req, res) => res.status(++attempts < 5 ? 503 : 200).json({ ...req.body, attempts }))
  .get('/api/export', (req, res) => res.send(Buffer.alloc(1e6, 'backup')))
  .listen(process.env.BLOCKLET_PORT);
`;

const CALLER = `
import fs from 'fs';
import { pipeline } from 'stream/promises';
import express from 'express';
import component from '@blocklet/sdk/component';
const name = 'user-service';
const reply = (act) => (req, res) => act().then((data) => res.json(data), (error) => res.json(error.message));
express()
  .get('/profile', reply(async () => (await component.call({ name, method: 'GET', path: '/api/users/7' })).data))
  .get('/process', reply(async () => {
    const options = { name: 'User Service', method: 'POST', path: '/api/process', data: { job: 'long' } };
    return (await component.call(options, { retries: 5, minTimeout: 5, factor: 2 })).data;
  }))
  .get('/backup', reply(async () => {
    const { data } = await component.call({ name, method: 'GET', path: '/api/export', responseType: 'stream' });
    await pipeline(data, fs.createWriteStream('backup.zip'));
    return 'saved';
  }))
  .listen(process.env.BLOCKLET_PORT);
`;

const manifest = (name: string, more: object) => JSON.stringify({ name, description: name, version: '1.0.0', ...more });

it('runs calls written with @blocklet imports under a host', async () => {
  const components = [{ name: 'user-service', mountPoint: '/users', source: { path: 'service' } }];
  const dir = tempFolder({
    'blocklet.yml': manifest('caller', { main: 'main.mjs', components }),
    'main.mjs': CALLER,
    'service/blocklet.yml': manifest('user-service', { title: 'User Service', main: 'main.cjs' }),
    'service/main.cjs': SERVICE,
    'node_modules/.keep': '',
  });
  symlinkSync(fileURLToPath(new URL('../node_modules/express', import.meta.url)), join(dir, 'node_modules/express'));
  const host = await startHost(dir);
  const get = async (path: string) => (await fetch(new URL(path, host.url))).json();

  expect(await get('/profile')).toEqual({ id: '7', method: 'componentCall' });
  expect(await get('/process')).toEqual({ job: 'long', attempts: 5 });
  expect(await get('/backup')).toBe('saved');
  expect(readFileSync(join(dir, 'backup.zip')).equals(Buffer.alloc(1e6, 'backup'))).toBe(true);
  expect(await get('/users/api/users/7')).toMatchObject({ error: 'not authorized' });

  expect((await host.cli('component', 'restart', 'user-service')).code).toBe(0);
  expect(await get('/profile')).toMatchObject({ id: '7' });
});
