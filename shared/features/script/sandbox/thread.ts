import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import variantModule from '@jitl/quickjs-wasmfile-release-sync';
import { newQuickJSWASMModuleFromVariant, newVariant } from 'quickjs-emscripten-core';
import { evaluate } from './evaluate.ts';
import type { Ending, FromThread, HostReply, Job, ThreadSetup } from './messages.ts';

declare const WebAssembly: { readonly Memory: new (pages: { initial: number; maximum: number }) => object };

const PAGE_BYTES = 65_536;
const FIRST_PAGES = 256;

const { memory, time, replies, signal }: ThreadSetup = workerData;
// QuickJS's own limit holds for one allocation and not for their sum, so the engine's whole memory is capped.
const wasmMemory = new WebAssembly.Memory({ initial: FIRST_PAGES, maximum: Math.floor(memory / PAGE_BYTES) });
// The package's types describe its CommonJS form.
const variant = 'default' in variantModule ? variantModule.default : variantModule;
const engine = await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmMemory }));
const post = (message: FromThread): void => parentPort?.postMessage(message);

parentPort?.on('message', (job: Job) => post({ ending: run(job) }));
post({ ready: true });

function run(job: Job): Ending {
  let deadline = performance.now() + time;
  const ask = (script: string, call: string): HostReply => {
    const asked = performance.now();
    Atomics.store(signal, 0, 0);
    post({ script, call });
    // The notification of the call before may come late, and must not pass for this one's answer.
    while (Atomics.load(signal, 0) === 0) Atomics.wait(signal, 0, 0);
    const reply: HostReply = receiveMessageOnPort(replies)?.message;
    if (reply.waited) deadline += performance.now() - asked;
    return reply;
  };
  try {
    return evaluate(job, { engine, ask, isOverdue: () => performance.now() > deadline });
  } catch (error) {
    const message = error instanceof RangeError ? 'stack overflow' : 'out of memory';
    return { fault: { script: job.name, type: 'InternalError', message }, spent: true };
  }
}
