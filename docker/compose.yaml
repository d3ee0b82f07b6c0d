# A primary, two replicas and a controller over an S3 server, for trying things out on one machine:
#   docker compose -f docker/compose.yaml up --build
#   mariadb -h 127.0.0.1 -P 3306 -u root -pneapdb
name: neapdb

x-neapdb: &neapdb
  build: { context: .., dockerfile: docker/Dockerfile }
  restart: unless-stopped

x-node: &node
  <<: *neapdb
  stop_grace_period: 60s
  environment:
    NEAPDB_S3_ENDPOINT: http://s3:9000
    NEAPDB_S3_BUCKET: neapdb
    NEAPDB_S3_REGION: us-east-1
    NEAPDB_S3_ACCESS_KEY: neapdb
    NEAPDB_S3_SECRET_KEY: ${S3_PASSWORD:-neapdb-s3}
    NEAPDB_ROOT_PASSWORD: ${ROOT_PASSWORD:-neapdb}
    NEAPDB_FAILOVER_PASSWORD: ${FAILOVER_PASSWORD:-neapdb-failover}
  depends_on:
    s3: { condition: service_healthy }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:8306/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 5s

services:
  s3:
    image: quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z
    entrypoint: [sh, -c, mkdir -p /data/neapdb && exec minio server /data]
    environment:
      MINIO_ROOT_USER: neapdb
      MINIO_ROOT_PASSWORD: ${S3_PASSWORD:-neapdb-s3}
    volumes: ['bucket:/data']
    healthcheck:
      test: [CMD, mc, ready, local]
      interval: 2s

  node-1:
    <<: *node
    command: [serve, --node-id=node-1, '--node-address=node-1:3306']
    ports: ['127.0.0.1:3306:3306', '127.0.0.1:8306:8306']

  node-2:
    <<: *node
    command: [serve, --node-id=node-2, '--node-address=node-2:3306', --replica-mode]
    ports: ['127.0.0.1:3307:3306', '127.0.0.1:8307:8306']

  node-3:
    <<: *node
    command: [serve, --node-id=node-3, '--node-address=node-3:3306', --replica-mode]
    ports: ['127.0.0.1:3308:3306', '127.0.0.1:8308:8306']

  failover:
    <<: *neapdb
    command: [failover, '--nodes=node-1:3306,node-2:3306,node-3:3306', --user=failover]
    environment:
      NEAPDB_PASSWORD: ${FAILOVER_PASSWORD:-neapdb-failover}
    depends_on:
      node-1: { condition: service_healthy }

volumes:
  bucket:
