import { execFileSync, spawnSync } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { eventually, tempDir } from '@millrace/testing';
import { NEVER } from '../test/fixtures.ts';
import { runTool, ToolMissingError } from './run-tool.ts';

/** The child holds the script's pipes, so a run can end only when the child is dead too. */
const WITH_CHILD = 'sleep 600 & echo started; wait';

function shell(script, overrides = {}) {
  return runTool({
    command: 'sh',
    args: ['-c', script],
    subject: 'a.txt',
    deadline: { ms: 600_000, setting: 'THE_SETTING' },
    signal: NEVER,
    read: (stdout, stderr) => Promise.all([text(stdout), text(stderr)]),
    ...overrides,
  });
}

test("a tool gets its input and its own variables, and none of the service's", async () => {
  process.env.MILLRACE_TEST_SECRET = 'secret';
  let output;
  const exit = await shell('cat; echo " $OWN$MILLRACE_TEST_SECRET"; exit 3', {
    input: Buffer.from('input'),
    env: { OWN: 'own' },
    read: async (stdout, stderr) => ([output] = await Promise.all([text(stdout), text(stderr)])),
  });
  expect([output, exit]).toEqual(['input own\n', { status: 3, signal: null }]);
});

test('the deadline ends a tool and its children', async () => {
  const deadline = { ms: 100, setting: 'THE_SETTING' };
  await expect(shell(WITH_CHILD, { deadline })).rejects.toMatchObject({
    code: 'INTERNAL_COMMAND_TIMEOUT',
    message: 'sh took more than 0.1 s on "a.txt" (THE_SETTING)',
  });
});

test('an abort ends a tool and its children', async () => {
  const controller = new AbortController();
  const read = async (stdout, stderr) => {
    await once(stdout, 'readable');
    controller.abort(new Error('cancelled'));
    await Promise.all([text(stdout), text(stderr)]);
  };
  await expect(shell(WITH_CHILD, { signal: controller.signal, read })).rejects.toThrow('cancelled');
});

test('a child that a tool leaves behind ends with it', async () => {
  expect(await shell('sleep 600 &')).toEqual({ status: 0, signal: null });
});

test("a reader's failure ends the tool", async () => {
  const read = () => Promise.reject(new Error('too much'));
  await expect(shell(WITH_CHILD, { read })).rejects.toThrow('too much');
});

test('a missing tool is named by its package', async () => {
  const { PATH } = process.env;
  process.env.PATH = '/nowhere';
  const error = await shell('', { command: 'ffprobe' }).catch((e) => e);
  process.env.PATH = PATH;
  expect(error).toBeInstanceOf(ToolMissingError);
  expect(error.message).toContain('ffmpeg (ffprobe) is not installed');
});

test('many tools at once add no listeners to the process or to their signal', async () => {
  const before = process.listenerCount('exit');
  const runs = Array.from({ length: 20 }, () => shell('true'));
  expect(process.listenerCount('exit')).toBe(before);
  expect(getEventListeners(NEVER, 'abort')).toEqual([]);
  await Promise.all(runs);
});

test('with no file descriptor left, the run fails and the process lives on', () => {
  const script = `
    import { openSync } from 'node:fs';
    import { runTool } from '${new URL('../dist/run-tool.js', import.meta.url)}';
    const out = process.stdout;
    try { for (;;) openSync('/dev/null'); } catch {}
    const run = { command: 'true', args: [], deadline: { ms: 1000 }, signal: AbortSignal.any([]) };
    await runTool(run).catch(({ code }) => out.write(code));`;
  const line = 'ulimit -n 512; exec "$0" --input-type=module -e "$1"';
  expect(String(execFileSync('sh', ['-c', line, process.execPath, script]))).toBe('EMFILE');
});

test('a tool ends with this process, however early that is killed', async () => {
  const cwd = tempDir();
  const script = `
    import { runTool } from '${new URL('../dist/run-tool.js', import.meta.url)}';
    const args = ['-c', 'echo $$ > pid; kill -s KILL $PPID; sleep 600'];
    const signal = AbortSignal.any([]);
    await runTool({ command: 'sh', args, deadline: { ms: 600_000 }, signal, read: async () => {} });`;
  const { signal } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd });
  expect(signal).toBe('SIGKILL');
  const pid = readFileSync(`${cwd}/pid`, 'utf8').trim();
  const stateOf = () => String(spawnSync('ps', ['-o', 'stat=', '-p', pid]).stdout);
  await eventually(() => expect(stateOf()).toMatch(/^(Z|$)/));
});
