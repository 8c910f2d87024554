name: library
title: Library
description: Keeps the gallery's photos
version: 1.0.0
main: server.js

environments:
  - name: WELCOME_CREDITS
    description: How many photos a new member can add
    default: "20"

components:
  - name: billing
    required: true
    source: { builtin: billing }

resource:
  types:
    - type: photos
      description: Pictures that every gallery starts with
