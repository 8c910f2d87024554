name: gallery
title: Gallery
description: Share photos with the people you like
version: 1.0.0

components:
  - name: web
    mountPoint: /
    source: { path: web }
  - name: library
    mountPoint: /library
    source: { path: library }
  - name: landscapes
    source: { path: landscapes }
