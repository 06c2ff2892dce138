/**
 * Starts to time a script, and returns what reads the milliseconds that it may have worked. A thread
 * works no longer than the clock has run, and no longer than its process had a processor, so a
 * machine that is busy or paused costs a script nothing. Node 20 can't time a single thread.
 */
export function startStopwatch(): () => number {
  const startedAt = performance.now();
  const usage = process.cpuUsage();
  return () => {
    const { user, system } = process.cpuUsage(usage);
    return Math.min(performance.now() - startedAt, (user + system) / 1000);
  };
}
