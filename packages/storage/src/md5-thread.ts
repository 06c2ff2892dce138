import { createHash } from 'node:crypto';
import { parentPort, type MessagePort } from 'node:worker_threads';

// Each port is one file. A block is handed back, and the closing null is answered with the digest.
parentPort?.on('message', (port: MessagePort) => {
  const md5 = createHash('md5');
  port.on('message', (block: Uint8Array<ArrayBuffer> | null) => {
    if (!block) {
      port.postMessage(md5.digest('hex'));
      return;
    }
    md5.update(block);
    port.postMessage(block.buffer, [block.buffer]);
  });
});
