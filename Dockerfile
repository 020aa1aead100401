FROM node:24-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY services services
COPY shared shared
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-slim
WORKDIR /app
# Node 24 would let its young generation take some 90 MB more. See docs/performance.md.
ENV NODE_ENV=production NODE_OPTIONS=--max-semi-space-size=8
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json ./
COPY templates templates
# A number, so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["node", "/app/dist/services/cli/main.js"]
CMD ["serve", "--config", "/etc/formsink/formsink.yaml", "--host", "0.0.0.0"]
