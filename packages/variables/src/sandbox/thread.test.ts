import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const built = (name: string) => new URL(`../../dist/sandbox/${name}.js`, import.meta.url).href;

async function printedBy(program: string) {
  const args = ['--input-type=module', '-e', program];
  return (await promisify(execFile)(process.execPath, args, { timeout: 60_000 })).stdout;
}

test('a script is not charged for a time in which its process stood still', async () => {
  // It is still running when the process goes on, and then gives the engine time to interrupt it.
  const script =
    'const end = Date.now() + 1400; while (Date.now() < end); for (let i = 1e5; i--;); 7';
  const program = `
    import { execSync } from 'node:child_process';
    import { SandboxThread } from '${built('thread')}';
    const pause = () => execSync('kill -STOP $PPID; sleep 1.4; kill -CONT $PPID');
    const limits = { scriptTimeoutMs: 1000, scriptMemoryBytes: 2 ** 24 };
    console.log(await new SandboxThread(pause).run({ ...limits, program: '${script}', scopeJson: '{}' }));`;
  expect(await printedBy(program)).toBe("{ json: '7' }\n");
});

test('a thread whose first script was aborted before it began lets the process end', async () => {
  const program = `
    import { runScript } from '${built('pool')}';
    const limits = { scriptTimeoutMs: 1000, scriptMemoryBytes: 2 ** 24 };
    await runScript('1', {}, limits, AbortSignal.abort('cancelled')).catch(console.log);`;
  expect(await printedBy(program)).toBe('cancelled\n');
});
