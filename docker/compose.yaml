# See docs/how-to/docker.md. Without SUDOCQUAL_TOKEN, the server is read-only.
# The image has no fixed tag: each service gets its own, since builds of one tag collide under BuildKit.
x-image: &image
  pull_policy: build
  build:
    context: ..
    dockerfile: docker/Dockerfile

services:
  server:
    <<: *image
    restart: unless-stopped
    environment:
      SUDOCQUAL_TOKEN: ${SUDOCQUAL_TOKEN:-}
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - store:/store
      - results:/results
      - ${SUDOCQUAL_DATA:-./data}:/data:ro

  # Whoever can reach a Dask scheduler can run code on its workers, so no port of these is published.
  scheduler:
    <<: *image
    profiles: [dask]
    entrypoint: [dask, scheduler, --no-dashboard]
    healthcheck:
      disable: true

  worker:
    <<: *image
    profiles: [dask]
    entrypoint: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard]
    depends_on: [scheduler]
    deploy:
      replicas: 2
    healthcheck:
      disable: true

volumes:
  store:
  results:
