name: greeter
description: Gives a greeting to the app's other components
version: 1.0.0
main: server.mjs

environments:
  - name: GREETING
    description: What the greeter says
    default: Hello from the greeter
