// The least that a download can cost: each file of the folder is sent from memory.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';

const [folder = '.'] = process.argv.slice(2);
const files = new Map<string, Buffer>();

const server = createServer(({ url = '' }, response) => {
  const file = files.get(url) ?? readFileSync(join(folder, basename(url)));
  files.set(url, file);
  response.writeHead(200, { 'Content-Length': file.length }).end(file);
}).listen(0, '127.0.0.1', () => {
  console.log(String((server.address() as AddressInfo).port));
});
