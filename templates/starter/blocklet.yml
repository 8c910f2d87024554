name: starter-app
title: starter-app
description: A page, and a component that it calls
version: 1.0.0
main: server.mjs

components:
  - name: greeter
    mountPoint: /greeter
    source:
      path: components/greeter
