import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Config } from '../config/config.ts';
import type { User } from '../identity/user.ts';
import type { Verifier } from '../identity/verifier.ts';
import { CachingSender } from '../outbound/cache.ts';
import { Outbound } from '../outbound/outbound.ts';
import type { Sender, Visitor } from '../outbound/request.ts';
import { Databases } from '../outbound/sql/databases.ts';
import type { Target } from '../outbound/target.ts';
import type { Resolver } from '../resolver/resolver.ts';
import { createResolvers } from '../resolver/resolvers.ts';
import type { Ending, Job } from '../script/sandbox/messages.ts';
import { scriptsSchema } from '../script/schema.ts';
import type { Host, Threads } from '../script/threads.ts';
import { Keyring } from '../secret/keyring.ts';
import { Store } from '../store/store.ts';
import type { Measurement } from '../telemetry/measurement.ts';

/** A configuration, and the connections and keys that go with it. */
export class Runtime {
  readonly config: Config;
  readonly log: Logger;
  readonly keyring: Keyring;
  readonly outbound: CachingSender;
  readonly resolvers: ReadonlyMap<string, Resolver>;
  readonly store: Store;
  readonly databases: Databases;
  readonly events = new EventEmitter<{ queued: [Target]; measured: [Measurement] }>();
  #verifier: Promise<Verifier> | undefined;
  #threads: Promise<Threads> | undefined;

  /** `outbound` stands in for the network, where example submissions are run. */
  constructor(config: Config, log: Logger, outbound?: Sender) {
    this.config = config;
    this.log = log;
    this.keyring = new Keyring(config);
    const { limits } = config.settings;
    this.outbound = new CachingSender(outbound ?? new Outbound(config.targets.values(), limits.response), limits.cache);
    this.resolvers = createResolvers(config, this.outbound);
    this.store = new Store(config.settings.store, config.folder);
    this.databases = new Databases(config);
  }

  /** The user whose token the visitor sent, if any. */
  async identify(visitor: Visitor): Promise<User | undefined> {
    const { identity } = this.config;
    this.#verifier ??=
      identity && import('../identity/verifier.ts').then((module) => new module.Verifier(identity, this.outbound));
    return (await this.#verifier)?.userOf(visitor);
  }

  async runScript(job: Job, host: Host): Promise<Ending> {
    const { limits } = this.config.settings.scripts ?? scriptsSchema.parse({ folder: '' });
    this.#threads ??= import('../script/threads.ts').then((module) => new module.Threads(limits));
    return (await this.#threads).run(job, host);
  }

  async close(): Promise<void> {
    await Promise.all([
      this.outbound.close(),
      (await this.#threads)?.close(),
      this.store.close(),
      this.databases.close(),
    ]);
  }
}
