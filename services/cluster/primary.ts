import cluster, { type Worker } from 'node:cluster';
import type { Logger } from 'pino';
import { asSinkError } from '#shared/base/result/result.ts';
import { ListenError } from '../listen.ts';
import type { Service } from '../service.ts';
import type { FromWorker, RateAnswer } from './messages.ts';

const RESTART_MILLISECONDS = 1000;

/** Keeps the workers running. What must be counted in one place, they leave to this process's service. */
export class Workers {
  readonly #service: Service;
  readonly #log: Logger;
  readonly #running = new Set<Worker>();
  #stopping = false;

  constructor(service: Service, log: Logger) {
    this.#service = service;
    this.#log = log;
  }

  /** Gives their URL. The first starts alone, so that a port in use is reported once. */
  async start(count: number): Promise<string> {
    const url = await this.#fork();
    await Promise.all(Array.from({ length: count - 1 }, () => this.#fork()));
    return url;
  }

  /** Each pauses and drains as a single process would. */
  async stop(signal: NodeJS.Signals): Promise<void> {
    this.#stopping = true;
    for (const worker of this.#running) worker.process.kill(signal);
    // events.once would reject at the error of a message to a worker that has just ended.
    await Promise.all(Array.from(this.#running, (worker) => new Promise((resolve) => worker.once('exit', resolve))));
  }

  #fork(replaces: boolean = false): Promise<string> {
    return new Promise((resolve, reject) => {
      const worker = cluster.fork();
      let restarts = replaces;
      this.#running.add(worker);
      worker.on('message', (message: FromWorker) => {
        if (!('listening' in message)) return void this.#answer(worker, message);
        restarts = true;
        resolve(message.listening);
      });
      worker.on('error', () => undefined);
      worker.on('exit', (code, signal) => {
        this.#running.delete(worker);
        if (this.#stopping) return;
        if (!restarts) return reject(new ListenError('A worker could not start.'));
        this.#log.error({ code, signal }, 'a worker has ended, and is replaced');
        setTimeout(() => {
          if (!this.#stopping) void this.#fork(true);
        }, RESTART_MILLISECONDS);
      });
    });
  }

  async #answer(worker: Worker, message: Exclude<FromWorker, { listening: string }>): Promise<void> {
    const { runtime, limitRate } = this.#service.sink;
    if ('measured' in message) {
      runtime.measurements.emit('measured', message.measured);
    } else if ('queued' in message) {
      runtime.queueEvents.emit('queued', message.queued);
    } else {
      const error = await limitRate?.(message.address).catch(asSinkError);
      const refusal = error
        ? { message: error.message, retryAfterSeconds: error.details.retryAfterSeconds }
        : undefined;
      worker.send({ question: message.question, refusal } satisfies RateAnswer);
    }
  }
}
