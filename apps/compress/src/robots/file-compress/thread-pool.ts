import { availableParallelism } from 'node:os';

const DEFAULT_POOL_SIZE = 4;
const poolSize = Number(process.env.UV_THREADPOOL_SIZE) || DEFAULT_POOL_SIZE;

/**
 * How many long tasks an archive gives the thread pool at once. One more than the cores keeps them
 * busy while the main thread is, and one thread stays free because file I/O shares the pool.
 */
export const POOL_TASKS = Math.max(1, Math.min(availableParallelism() + 1, poolSize - 1));
