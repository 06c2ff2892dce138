import { parentPort } from 'node:worker_threads';
import { Engine } from './engine.ts';
import type { ScriptRequest, ThreadMessage } from './protocol.ts';

let engine: Engine | undefined;

function send(message: ThreadMessage): void {
  parentPort?.postMessage(message);
}

async function answer(request: ScriptRequest): Promise<void> {
  const { scriptMemoryBytes } = request;
  if (engine?.memoryBytes !== scriptMemoryBytes) engine = await Engine.load(scriptMemoryBytes);
  const outcome = engine.run(request, () => {
    send('started');
  });
  if (!engine.isReusable) engine = undefined;
  send(outcome);
}

// A rejection ends the thread, which the pool reports as a fault of the machine.
parentPort?.on('message', (request: ScriptRequest) => void answer(request));
