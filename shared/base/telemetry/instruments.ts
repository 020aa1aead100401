import type { Meter } from '@opentelemetry/api';
import type { FlowReading, Measurement, QueueReading } from './measurement.ts';

const SECONDS = {
  unit: 's',
  advice: { explicitBucketBoundaries: [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30] },
};

/** Undefined while the store cannot be reached. */
export type QueueReader = () => Promise<readonly (QueueReading | FlowReading)[] | undefined>;

export type Recorder = (measurement: Measurement) => void;

/** Declares formsink's metrics on a meter. Prometheus wants the unit in the name, which is what `secondsSuffix` is for. */
export function createRecorder(meter: Meter, readQueue: QueueReader, secondsSuffix = ''): Recorder {
  const submissions = meter.createCounter('formsink.submissions', {
    description: 'Posts, by form, target and result code.',
  });
  const submissionTime = meter.createHistogram(`formsink.submission.duration${secondsSuffix}`, {
    description: 'From the start of a post to its answer.',
    ...SECONDS,
  });
  const attemptTime = meter.createHistogram(`formsink.attempt.duration${secondsSuffix}`, {
    description: 'Writes to a target, by outcome.',
    ...SECONDS,
  });
  const depth = meter.createObservableGauge('formsink.queue.depth', {
    description: 'Deliveries that are pending, failed or uncertain.',
  });
  const age = meter.createObservableGauge(`formsink.queue.oldest_age${secondsSuffix}`, {
    description: 'The age of the oldest pending delivery.',
    unit: 's',
  });
  const halfDone = meter.createObservableGauge('formsink.flows.half_done', {
    description: 'Flows that have written, and stopped short of success.',
  });
  const storeUp = meter.createObservableGauge('formsink.store.up', {
    description: '1 if the store answers or is not needed yet, else 0.',
  });

  meter.addBatchObservableCallback(
    async (observer) => {
      const readings = await readQueue();
      observer.observe(storeUp, readings ? 1 : 0);
      for (const reading of readings ?? []) {
        if ('form' in reading) {
          observer.observe(halfDone, reading.count, { form: reading.form });
          continue;
        }
        const { target, state, count, oldestSeconds } = reading;
        observer.observe(depth, count, { target, state });
        if (state === 'pending') observer.observe(age, oldestSeconds, { target });
      }
    },
    [depth, age, halfDone, storeUp],
  );

  return (measurement) => {
    const { target, seconds } = measurement;
    if (measurement.kind === 'attempt') {
      attemptTime.record(seconds, { target, outcome: measurement.outcome });
    } else {
      submissions.add(1, { form: measurement.form, target, code: measurement.code });
      submissionTime.record(seconds, { form: measurement.form, target });
    }
  };
}
