import { execFileSync } from 'node:child_process';

test('a server that could not listen tries again for the next offer', () => {
  const script = `
    import { closeSync, openSync } from 'node:fs';
    import { PrivateServer } from '${new URL('../dist/private-server.js', import.meta.url)}';
    const [server, out, held] = [new PrivateServer('127.0.0.1'), process.stdout, []];
    try { for (;;) held.push(openSync('/dev/null')); } catch {}
    await server.offer(() => {}).catch(({ code }) => out.write(code));
    for (const descriptor of held) closeSync(descriptor);
    const { url } = await server.offer((_, response) => response.end(' served'));
    out.write(await (await fetch(url)).text());`;
  const line = 'ulimit -n 512; exec "$0" --input-type=module -e "$1"';
  expect(String(execFileSync('sh', ['-c', line, process.execPath, script]))).toBe('EMFILE served');
});
