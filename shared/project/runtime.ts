import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { Keyring } from '#shared/base/secret/keyring.ts';
import type { Measurement } from '#shared/base/telemetry/measurement.ts';
import type { Ending, Job } from '#shared/features/script/sandbox/messages.ts';
import { scriptsSchema } from '#shared/features/script/schema.ts';
import type { Host, Threads } from '#shared/features/script/threads.ts';
import type { User } from '#shared/io/identity/user.ts';
import type { Verifier } from '#shared/io/identity/verifier.ts';
import { CachingSender } from '#shared/io/outbound/cache.ts';
import { Outbound } from '#shared/io/outbound/outbound.ts';
import type { Resolver } from '#shared/io/resolver/resolver.ts';
import { createResolvers } from '#shared/io/resolver/resolvers.ts';
import { Databases } from '#shared/io/sql/databases.ts';
import { Store } from '#shared/io/store/store.ts';
import type { Sender, Visitor } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';
import type { Config } from './config.ts';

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
      identity &&
      import('#shared/io/identity/verifier.ts').then((module) => new module.Verifier(identity, this.outbound));
    return (await this.#verifier)?.userOf(visitor);
  }

  async runScript(job: Job, host: Host): Promise<Ending> {
    const { limits } = this.config.settings.scripts ?? scriptsSchema.parse({ folder: '' });
    this.#threads ??= import('#shared/features/script/threads.ts').then((module) => new module.Threads(limits));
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
