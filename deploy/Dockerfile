# Untested: no image has been built from this file.
# Put it beside the app's blocklet.yml, with a .dockerignore that lists node_modules, .blockyard and .env.
FROM node:22-bookworm AS build
WORKDIR /srv/app
COPY . .
RUN npm ci && npm run build --if-present && npm prune --omit=dev

FROM node:22-bookworm-slim
WORKDIR /srv/app
COPY --from=build --chown=node:node /srv/app .
RUN install --directory --owner node --group node --mode 700 /data /shared
USER node
EXPOSE 3000
HEALTHCHECK --interval=5s --start-period=60s CMD ["node", "--eval", "fetch('http://127.0.0.1:3000/.well-known/service/health').then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "node_modules/blockyard/bin/blockyard.js", "start", "--host", "0.0.0.0", "--data", "/data"]
