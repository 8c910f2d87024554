name: web
title: Gallery
description: The gallery's pages
version: 1.0.0
main: server.js

scripts:
  # `npm start` builds the pages. This is for a first start without it.
  preStart: test -f dist/index.html || npx --no -- vite build --logLevel error

capabilities:
  sitemap: true

components:
  - name: library
    required: true
    source: { path: ../library }
