import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { overloaded } from '#shared/base/result/errors.ts';
import { packageFile } from '#shared/base/settings/package-files.ts';
import type { Ending, FromThread, HostReply, Job, ThreadSetup } from './sandbox/messages.ts';
import type { ScriptSettings } from './schema.ts';

// The engine stops a loop itself, and knows the line. This is for work that it cannot interrupt, such as a sort.
const GRACE_MILLISECONDS = 500;

export type Host = (script: string, call: string) => Promise<HostReply>;

interface Thread {
  readonly worker: Worker;
  readonly replies: MessagePort;
  readonly signal: Int32Array;
  ready: boolean;
}

/** The threads that scripts run in. They start when first needed, and do not keep the process alive. */
export class Threads {
  readonly #limits: ScriptSettings['limits'];
  readonly #inTurn: LimitFunction;
  readonly #idle: Thread[] = [];
  #closed = false;

  constructor(limits: ScriptSettings['limits']) {
    this.#limits = limits;
    this.#inTurn = pLimit(limits.threads);
  }

  run(job: Job, host: Host): Promise<Ending> {
    const queued = performance.now();
    return this.#inTurn(async () => {
      if (performance.now() - queued > this.#limits.timeout)
        throw overloaded('The service is busy.', 'scripts.limits.threads');
      const thread = this.#idle.pop() ?? this.#start();
      const ending = await this.#runIn(thread, job, host);
      if (this.#closed || ('fault' in ending && ending.spent)) await thread.worker.terminate();
      else this.#idle.push(thread);
      return ending;
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#idle.splice(0).map(({ worker }) => worker.terminate()));
  }

  #start(): Thread {
    const { port1: replies, port2 } = new MessageChannel();
    const signal = new Int32Array(new SharedArrayBuffer(4));
    const { memory, time } = this.#limits;
    const workerData: ThreadSetup = { memory, time, replies: port2, signal };
    const worker = new Worker(packageFile('dist/shared/features/script/sandbox/thread.js'), {
      workerData,
      transferList: [port2],
      env: {},
      execArgv: [],
    });
    return { worker: worker.on('error', () => undefined), replies, signal, ready: false };
  }

  #runIn(thread: Thread, job: Job, host: Host): Promise<Ending> {
    const { worker, replies, signal } = thread;
    const { time, timeout } = this.#limits;
    return new Promise((resolve) => {
      let left = time + GRACE_MILLISECONDS;
      let since = 0;
      let computing: NodeJS.Timeout | undefined;
      let ended = false;
      const end = (ending: Ending): void => {
        ended = true;
        clearTimeout(whole);
        clearTimeout(computing);
        worker.off('message', listen).off('exit', crash).unref();
        resolve(ending);
      };
      const stop = (message: string): void =>
        end({ fault: { script: job.name, type: 'InternalError', message }, spent: true });
      const crash = (): void => stop('the thread ended');
      const resume = (): void => {
        since = performance.now();
        computing = setTimeout(stop, left, 'interrupted');
      };
      const listen = async (message: FromThread): Promise<void> => {
        if ('ending' in message) return end(message.ending);
        if ('ready' in message) {
          thread.ready = true;
          return resume();
        }
        clearTimeout(computing);
        left -= performance.now() - since;
        const reply = await host(message.script, message.call);
        if (ended) return;
        replies.postMessage(reply);
        Atomics.store(signal, 0, 1);
        Atomics.notify(signal, 0);
        resume();
      };
      const whole = setTimeout(stop, timeout, 'timed out');
      worker.on('message', listen).on('exit', crash).postMessage(job);
      if (thread.ready) resume();
    });
  }
}
