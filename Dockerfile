# One image for every service: the package, GnuCOBOL for dialogs, and nats-server for outside subscribers.
ARG BASE=node:22-bookworm-slim

FROM ${BASE} AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --include=dev --ignore-scripts
COPY . .
RUN npm pack && mkdir /package && tar -xzf pacworks-*.tgz -C /package --strip-components=1
WORKDIR /package
COPY package-lock.json .npmrc ./
RUN npm ci --omit=dev --ignore-scripts
# The embedded PostgreSQL needs links that the image's user could not make.
RUN node -e "require('./dist/libs/host/src').postgresBinaries()"

FROM ${BASE}
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates gcc gnucobol3 libc6-dev nats-server \
  && rm -rf /var/lib/apt/lists/* \
  && ln -s /opt/pacworks/bin/pacworks.js /usr/local/bin/pacworks \
  && install -d -o 1000 -g 1000 -m 700 /var/lib/pacworks
COPY --from=build /package /opt/pacworks
ENV NODE_ENV=production PACWORKS_HOME=/var/lib/pacworks
WORKDIR /var/lib/pacworks
# The base image's user `node`, as a number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 7420
ENTRYPOINT ["pacworks"]
CMD ["--help"]
