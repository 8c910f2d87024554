name: published
version: 1.0.0
description: Uses the published SDK, and lets a test drive it
group: dapp
main: index.cjs
interfaces:
  - type: web
    name: publicUrl
environments:
  - name: GREETING
    description: A setting to change
    default: hello
  - name: PASSWORD
    description: A secret to change
    secure: true
