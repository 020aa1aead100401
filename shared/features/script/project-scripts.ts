import type { Ending, Job, Scripts } from './sandbox/messages.ts';
import type { ScriptSettings } from './schema.ts';
import { scriptsSchema } from './schema.ts';
import type { Host, Threads } from './threads.ts';

/** A project's scripts with their settings, and the threads that they run in, which start when first needed. */
export class ProjectScripts {
  readonly settings: ScriptSettings;
  readonly sources: Scripts;
  #threads: Promise<Threads> | undefined;

  constructor(settings: ScriptSettings | undefined, sources: Scripts) {
    this.settings = settings ?? scriptsSchema.parse({ folder: '' });
    this.sources = sources;
  }

  async run(job: Job, host: Host): Promise<Ending> {
    this.#threads ??= import('./threads.ts').then((module) => new module.Threads(this.settings.limits));
    return (await this.#threads).run(job, host);
  }

  async close(): Promise<void> {
    await (await this.#threads)?.close();
  }
}
