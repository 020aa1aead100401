import cluster from 'node:cluster';
import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Workers } from '../../services/cluster/primary.ts';

test('a stop waits for the exit of a worker that could not be sent a message', async () => {
  const worker = Object.assign(new EventEmitter(), { process: { kill: () => true } });
  const fork = vi.spyOn(cluster, 'fork').mockReturnValue(worker);
  onTestFinished(() => fork.mockRestore());
  const workers = new Workers({}, {});
  const started = workers.start(1);
  worker.emit('message', { listening: 'http://127.0.0.1' });
  await started;
  const stopped = workers.stop('SIGTERM');
  worker.emit('error', new Error('write EPIPE'));
  worker.emit('exit', 0);
  await expect(stopped).resolves.toBeUndefined();
});
