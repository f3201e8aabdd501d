# The full image has the compiler, Python and Node's headers, which the native addons need.
FROM node:26-trixie AS build
WORKDIR /src
COPY Makefile package.json package-lock.json .npmrc ./
COPY scripts scripts
# SQLite is compiled from the source that the lock file pins, and with full optimisation.
RUN npm_config_build_from_source=true make dependencies SQLITE_CFLAGS=
COPY . .
RUN make build
# What ships is what `files` in package.json lists, the built kernels, and the packages that it needs to run.
RUN npm pack --silent --ignore-scripts \
  && tar -xzf usher-*.tgz \
  && cp --parents build/Release/kernels.node package/ \
  && npm prune --omit=dev --ignore-scripts \
  && rm -rf node_modules/*/build/Release/obj* node_modules/better-sqlite3/deps \
  && mv node_modules package/ \
  && chmod +x package/dist/cli/main.js \
  && mkdir package/bin \
  && ln -s ../dist/cli/main.js package/bin/usher

FROM node:26-trixie-slim
COPY --from=build /src/package /opt/usher
ENV PATH=/opt/usher/bin:$PATH \
  NODE_ENV=production \
  USHER_TRAIN_OUT=/var/lib/usher/model \
  USHER_SERVE_MODEL=/var/lib/usher/model \
  USHER_MODELS_MODEL=/var/lib/usher/model \
  USHER_CACHE=/var/lib/usher/cache \
  USHER_SERVE_HOST=0.0.0.0 \
  USHER_SERVE_PORT=8080 \
  USHER_RUN_HOME=/var/lib/usher \
  USHER_RUN_HOST=0.0.0.0 \
  USHER_RUN_PORT=8080
# Mount a volume here, for the model store and for downloads.
WORKDIR /var/lib/usher
RUN chown 1000:1000 .
# The base image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["usher"]
CMD ["serve"]
