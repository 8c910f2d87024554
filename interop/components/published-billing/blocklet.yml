name: published-billing
version: 1.0.0
description: Uses the published billing client, and lets a test drive it
group: dapp
main: index.cjs
