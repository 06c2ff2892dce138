# One image for all services. From the repository's root: docker build -f infra/Dockerfile -t millrace .

# The full image has the compiler.
FROM node:24-bookworm AS re2
COPY scripts/build-re2.sh /
RUN /build-re2.sh /re2

FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund \
 && npm run build \
 && npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
 && rm -rf .turbo

FROM node:24-bookworm-slim
# All that `millrace doctor` lists. curl is for the health check, and tini reaps what tools leave behind.
RUN apt-get update \
 && apt-get install -y --no-install-recommends \
      chromium chromium-sandbox curl ffmpeg fontconfig fonts-liberation fonts-noto-cjk \
      libreoffice-calc libreoffice-draw libreoffice-impress libreoffice-writer \
      nats-server poppler-data poppler-utils tini \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -o node -g node /data \
 && ln -s /app/apps/cli/bin/millrace.js /usr/local/bin/millrace
WORKDIR /app
COPY --from=build /app .
COPY --from=re2 /re2/node_modules/re2 node_modules/re2
# Without this check, an addon that doesn't load would leave re2js to run unnoticed.
RUN node -e "require('re2')"

ENV NODE_ENV=production \
    HOME=/tmp \
    MILLRACE_DATA_DIR=/data \
    MILLRACE_HOST=0.0.0.0 \
    MILLRACE_MONITOR_PORT=9464
# The user `node`, by number so that Kubernetes can tell that it isn't root.
USER 1000:1000
VOLUME /data
EXPOSE 3000 9464
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["infra/healthcheck.sh"]
ENTRYPOINT ["tini", "--", "infra/entrypoint.sh"]
CMD ["millrace", "serve"]
