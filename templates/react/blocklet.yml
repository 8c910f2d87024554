name: starter-app
title: starter-app
description: A React and Express app
version: 1.0.0
main: server.js

scripts:
  # Remove this if you build before you deploy.
  preStart: test "$NODE_ENV" = development || vite build

# Vite reloads these in the browser, so they need no restart.
watch:
  ignore: [src, public, index.html]

navigation:
  - title: Home
    link: /
    section: [header, footer]
  - title: Console
    link: /.well-known/service/admin
    section: header
    role: [owner, admin]
