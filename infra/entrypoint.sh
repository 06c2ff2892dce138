#!/bin/sh
# Runs a command with the settings that only the container itself can know.
set -eu

# Replicas share all that Compose can set, and the api must reach each at an address of its own.
export MILLRACE_INTERNAL_HOST="${MILLRACE_INTERNAL_HOST:-$(hostname -i | cut -d ' ' -f 1)}"
# Deflate and libvips run on the thread pool: one thread a core, and some more for file I/O.
export UV_THREADPOOL_SIZE="${UV_THREADPOOL_SIZE:-$(($(nproc) + 4))}"

exec "$@"
