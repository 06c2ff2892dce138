import {
  newQuickJSWASMModule,
  newVariant,
  RELEASE_SYNC,
  Scope as Handles,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSWASMModule,
} from 'quickjs-emscripten';
import { isDeeperThan } from '../depth.ts';
import { CappedMemory } from './capped-memory.ts';
import { outOfMemory, outOfTime, sizeOf, type Outcome, type ScriptRequest } from './protocol.ts';
import { startStopwatch } from './stopwatch.ts';

const STACK_BYTES = 256 * 1024;
const MEMORY_PER_RESULT_BYTE = 64;
const MAX_RESULT_DEPTH = 64;
const MAX_MESSAGE_LENGTH = 1000;

/**
 * Runs inside the sandbox: makes the scope global, and returns the function that runs a program.
 * That gives `=` and the value's JSON, or `!` and what was thrown, so only text ever comes out and
 * a script's getters and `toJSON` run under its limits. A script may replace any global, so the
 * ones needed afterwards are taken first.
 */
const PRELUDE = `(scopeJson) => {
  const { eval: evaluate, JSON: { stringify }, Error, Promise, String } = globalThis;
  Object.assign(globalThis, JSON.parse(scopeJson));
  return (programJson) => {
    try {
      const value = evaluate(JSON.parse(programJson));
      if (value instanceof Promise) return '!The script gave a promise, but must be synchronous';
      return '=' + (stringify(value) ?? '');
    } catch (error) {
      const isData = typeof error === 'object' && !(error instanceof Error);
      return '!' + (isData ? stringify(error) : String(error));
    }
  };
}`;

/** One instance of QuickJS. Each script gets a runtime of its own in it. */
export class Engine {
  private hasTrapped = false;

  private constructor(
    readonly memoryBytes: number,
    private readonly memory: CappedMemory,
    private readonly quickjs: QuickJSWASMModule,
  ) {}

  static async load(memoryBytes: number): Promise<Engine> {
    const memory = new CappedMemory(memoryBytes);
    // An abort also throws, so printing it would only put stray lines into the service's log.
    const emscriptenModule = { wasmMemory: memory, printErr: () => undefined };
    const quickjs = await newQuickJSWASMModule(newVariant(RELEASE_SYNC, { emscriptenModule }));
    return new Engine(memoryBytes, memory, quickjs);
  }

  /** WebAssembly memory never shrinks, and a trap leaves it in an unknown state. */
  get isReusable(): boolean {
    return !this.hasTrapped && !this.memory.wasOutgrown;
  }

  run(request: ScriptRequest, onStart: () => void): Outcome {
    let workedMs = (): number => 0;
    const isLate = (): boolean => workedMs() > request.scriptTimeoutMs;
    const reply = this.execute(request, isLate, () => {
      onStart();
      workedMs = startStopwatch();
    });

    if (reply.startsWith('=')) return checkResult(reply.slice(1), request);
    if (this.memory.isExhausted || reply === '!InternalError: out of memory') {
      return outOfMemory(request);
    }
    if (isLate()) return outOfTime(request);
    if (/^!\w+Error: (stack overflow|Maximum call stack size exceeded)/.test(reply)) {
      const message = `The script nested deeper than its stack limit of ${sizeOf(STACK_BYTES)}`;
      return { kind: 'memory', message };
    }
    return { kind: 'thrown', message: reply.slice(1, 1 + MAX_MESSAGE_LENGTH) };
  }

  private execute(request: ScriptRequest, isLate: () => boolean, onStart: () => void): string {
    try {
      return Handles.withScope((handles) => {
        const runtime = handles.manage(this.quickjs.newRuntime());
        runtime.setMemoryLimit(this.memoryBytes);
        runtime.setMaxStackSize(STACK_BYTES);
        runtime.setInterruptHandler(isLate);
        const context = handles.manage(runtime.newContext());
        const prelude = handles.manage(context.unwrapResult(context.evalCode(PRELUDE)));
        const runner = handles.manage(call(context, prelude, request.scopeJson).unwrap());

        onStart();
        const reply = handles.manage(call(context, runner, JSON.stringify(request.program)));
        return reply.error
          ? '!The script threw a value that has no text'
          : context.getString(reply.value);
      });
    } catch (error) {
      this.hasTrapped = true;
      return `!${String(error)}`;
    }
  }
}

function call(
  context: QuickJSContext,
  callee: QuickJSHandle,
  text: string,
): ReturnType<QuickJSContext['evalCode']> {
  return context
    .newString(text)
    .consume((argument) => context.callFunction(callee, context.undefined, argument));
}

function checkResult(json: string, { scriptMemoryBytes }: ScriptRequest): Outcome {
  if (json === '') return { json: undefined };
  const maxBytes = scriptMemoryBytes / MEMORY_PER_RESULT_BYTE;
  if (Buffer.byteLength(json) > maxBytes) {
    const message = `The script's result is larger than its limit of ${sizeOf(maxBytes)}`;
    return { kind: 'memory', message };
  }
  if (isDeeperThan(JSON.parse(json), MAX_RESULT_DEPTH)) {
    const message = `The script's result is deeper than its limit of ${MAX_RESULT_DEPTH} levels`;
    return { kind: 'memory', message };
  }
  return { json };
}
