import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { runScript } from './pool.ts';

const run = (program: string, scriptTimeoutMs = 20_000, signal?: AbortSignal) =>
  runScript(
    program,
    { file: { size: 1 } },
    { scriptTimeoutMs, scriptMemoryBytes: 16 * 2 ** 20 },
    signal,
  );

test.each([
  ['a loop', 'for (;;) try { for (;;); } catch {}'],
  ['a backtracking regex', '/(a+)+$/.test("a".repeat(60) + "!")'],
  ['a built-in that ignores interrupts', '"a".repeat(2e6).indexOf("a".repeat(1e6) + "b")'],
  ['an endless toJSON', '({ toJSON() { for (;;); } })'],
])('%s is stopped at the time limit, and the next script runs', async (_, program) => {
  await expect(run(program, 100)).rejects.toMatchObject({
    kind: 'timeout',
    message: expect.stringContaining('100 ms'),
  });
  expect(await run('1 + 1')).toBe(2);
});

test.each([
  ['"x".repeat(1e8)', 'memory limit of 16 MiB'],
  ['const a = []; for (let i = 0; i < 40; i++) a.push(new Uint8Array(1e6))', 'limit of 16 MiB'],
  ['const a = []; for (;;) a.push({})', 'memory limit of 16 MiB'],
  ['(function f() { f() })()', 'stack limit'],
  ['eval("(".repeat(1e5))', 'stack limit'],
  ['"x".repeat(3e5)', 'larger than its limit of 256 KiB'],
  ['JSON.parse("[".repeat(65) + "]".repeat(65))', 'limit of 64 levels'],
])('%s is stopped at its limit, and the next script runs', async (program, message) => {
  await expect(run(program)).rejects.toMatchObject({
    kind: 'memory',
    message: expect.stringContaining(message),
  });
  expect(await run('new Uint8Array(12e6).length')).toBe(12e6);
});

test('scripts share no state', async () => {
  await run('globalThis.seen = 1; Object.prototype.marked = 1; file.size = 9; JSON = null');
  expect(await run('[typeof seen, typeof {}.marked, file.size]')).toEqual([
    'undefined',
    'undefined',
    1,
  ]);
});

test("a script sees none of Node's globals", async () => {
  const names = ['process', 'require', 'fetch', 'setTimeout', 'std', 'os', 'Math'];
  expect(await run(`${JSON.stringify(names)}.filter((name) => name in globalThis)`)).toEqual([
    'Math',
  ]);
});

test('other scripts finish while an endless one runs', async () => {
  const stop = new AbortController();
  const endless = run('for (;;);', 60_000, stop.signal).catch(() => 'endless');
  const numbers = Array.from({ length: 20 }, (_, index) => index);
  const others = Promise.all(numbers.map((number) => run(String(number))));
  expect(await Promise.race([endless, others])).toEqual(numbers);
  stop.abort();
  await endless;
});

test('a process waits for its script, and then exits by itself', async () => {
  const entry = new URL('../../dist/index.js', import.meta.url).href;
  const program = `
    import { interpolate } from '${entry}';
    const limits = { scriptTimeoutMs: 20000, scriptMemoryBytes: 2 ** 20 };
    for (const text of ['\${6 * 7}', '\${2 ** 3}']) console.log(await interpolate(text, {}, { limits }));`;
  const args = ['--input-type=module', '-e', program];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 30_000 });
  expect(stdout).toBe('42\n8\n');
});
