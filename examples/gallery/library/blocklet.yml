name: library
title: Library
description: Keeps the gallery's photos
version: 1.0.0
main: server.js

resource:
  types:
    - type: photos
      description: Pictures that every gallery starts with
