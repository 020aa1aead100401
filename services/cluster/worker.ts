import { SinkError } from '#shared/base/result/errors.ts';
import { ConfigError } from '#shared/base/settings/problem.ts';
import { createLogger } from '#shared/base/telemetry/log.ts';
import { inspectProject } from '#shared/project/load.ts';
import type { Settings } from '#shared/project/schema.ts';
import type { Address } from '../listen.ts';
import { Service } from '../service.ts';
import type { RateLimit } from '../sink/guards/rate.ts';
import type { FromWorker, RateAnswer } from './messages.ts';

const tell = (message: FromWorker): void => void process.send?.(message, undefined, undefined, () => undefined);

/** Serves the public routes, as one of `count`. The primary has the courier and the admin listener. */
export async function startWorker(file: string, address: Address, count: number): Promise<Service> {
  const { config, problems } = await inspectProject(file, {}, (settings) => shareOf(settings, count));
  if (config === undefined) throw new ConfigError(problems);
  const limitRate = config.limits.rate === false ? undefined : askPrimary();
  const options = { address, courier: false, primary: { limitRate } };
  const service = await Service.start({ ...config, warnings: [] }, options, createLogger());
  const { measurements, queueEvents } = service.sink.runtime;
  if (config.settings.admin || service.exportsTelemetry) measurements.on('measured', (measured) => tell({ measured }));
  queueEvents.on('queued', (queued) => tell({ queued }));
  tell({ listening: service.url ?? '' });
  return service;
}

// Together the workers stay within what the configuration allows one process.
function shareOf({ limits, targets, ...rest }: Settings, count: number): Settings {
  const share = (whole: number): number => Math.max(1, Math.floor(whole / count));
  return {
    ...rest,
    limits: {
      ...limits,
      concurrency: share(limits.concurrency),
      buffer: share(limits.buffer),
      memory: share(limits.memory),
      cache: share(limits.cache),
    },
    targets: Object.fromEntries(
      Object.entries(targets).map(([name, target]) => [name, { ...target, concurrency: share(target.concurrency) }]),
    ),
  };
}

function askPrimary(): RateLimit {
  const waiting = new Map<number, (answer: RateAnswer) => void>();
  let questions = 0;
  process.on('message', (answer: RateAnswer) => waiting.get(answer.question)?.(answer));
  return async (address) => {
    const question = ++questions;
    const { refusal } = await new Promise<RateAnswer>((resolve) => {
      waiting.set(question, resolve);
      tell({ question, address });
    });
    waiting.delete(question);
    if (refusal) throw new SinkError('rate_limited', refusal.message, refusal);
  };
}
