#!/usr/bin/env node
// Deflate and libvips run on the thread pool: one thread a core, and some more for file I/O. The
// pool is sized when it is first used, as it is to load an ES module, so this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= String(require('node:os').availableParallelism() + 4);
import('../dist/main.js');
