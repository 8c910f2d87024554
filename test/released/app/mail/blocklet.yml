name: mail
version: 1.0.0
main: index.cjs
