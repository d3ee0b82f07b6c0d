# From the root of the repository: docker build -f docker/Dockerfile -t neapdb:0.1.0 .
# The base is any Debian image with Node and npm.
ARG BASE_IMAGE=node:24-bookworm-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /opt/neapdb
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json tsconfig.types.json ./
COPY scripts/build.js scripts/
COPY engine engine
COPY replication replication
COPY server server
RUN npm run build \
  && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
  && find dist node_modules -type f \( -name '*.d.ts' -o -name '*.map' \) -delete \
  && rm -r engine replication server

FROM ${BASE_IMAGE}
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates mariadb-client-core \
  && rm -rf /var/lib/apt/lists/* \
  && useradd --uid 10001 --user-group --no-create-home --home-dir /var/lib/neapdb neapdb \
  && install --directory --owner neapdb --group neapdb --mode 0770 /var/lib/neapdb
COPY docker/client.cnf /etc/mysql/conf.d/neapdb.cnf
COPY --from=build /opt/neapdb /opt/neapdb
RUN chmod +x /opt/neapdb/dist/neapdb.js && ln -s /opt/neapdb/dist/neapdb.js /usr/local/bin/neapdb

ENV NODE_ENV=production NEAPDB_HOST=0.0.0.0 NEAPDB_DATA_DIR=/var/lib/neapdb
USER 10001:10001
WORKDIR /var/lib/neapdb
VOLUME /var/lib/neapdb
EXPOSE 3306 8306
ENTRYPOINT ["neapdb"]
CMD ["serve"]
