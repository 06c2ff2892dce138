// The least that an upload can cost: the body goes to a file, unparsed and unhashed.
import { createWriteStream } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

const [folder = '.'] = process.argv.slice(2);
let count = 0;

const server = createServer((request, response) => {
  request.pipe(createWriteStream(join(folder, `upload-${count++}`))).on('close', () => {
    response.end('{"ok":true}');
  });
}).listen(0, '127.0.0.1', () => {
  console.log(String((server.address() as AddressInfo).port));
});
