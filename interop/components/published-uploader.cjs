// The published upload server, on the folder that is named in the first argument.
const express = require('express');
const { initLocalStorageServer } = require('@blocklet/uploader-server');

const uploads = initLocalStorageServer({ path: process.argv[2], express, onUploadFinish: async () => ({ ok: true }) });
const server = express()
  .use('/uploads', uploads.handle)
  .listen(0, '127.0.0.1', () => process.send(server.address().port));
