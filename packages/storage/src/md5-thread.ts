import { createHash } from 'node:crypto';
import { parentPort, type MessagePort } from 'node:worker_threads';

// Each port is one file. A block is answered with null, and the closing null with the digest.
parentPort?.on('message', (port: MessagePort) => {
  const md5 = createHash('md5');
  port.on('message', (block: Uint8Array | null) => {
    if (block) md5.update(block);
    port.postMessage(block ? null : md5.digest('hex'));
  });
});
