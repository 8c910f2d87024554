name: web
title: Gallery
description: The gallery's pages
version: 1.0.0
main: server.js

capabilities:
  sitemap: true

components:
  - name: library
    required: true
    source: { path: ../library }
