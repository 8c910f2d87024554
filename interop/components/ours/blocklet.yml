name: ours
version: 1.0.0
description: Uses Blockyard's SDK, and lets a test drive it
group: dapp
main: index.js
interfaces:
  - type: web
    name: publicUrl
