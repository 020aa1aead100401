import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { MemoryBudget } from '#shared/base/memory/budget.ts';
import { Keyring } from '#shared/base/secret/keyring.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { Measurements } from '#shared/base/telemetry/measurement.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import type { ResumedPost } from '#shared/features/flow/half-done/actions.ts';
import type { Lists } from '#shared/features/list/list.ts';
import { type NamedForm, requestsOf } from '#shared/features/named-form/named-form.ts';
import { concludeResumed } from '#shared/features/posting/conclude.ts';
import { ProjectScripts } from '#shared/features/script/project-scripts.ts';
import type { User } from '#shared/io/identity/user.ts';
import type { Verifier } from '#shared/io/identity/verifier.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import { CachingSender } from '#shared/io/outbound/cache.ts';
import { Outbound } from '#shared/io/outbound/outbound.ts';
import type { Resolver } from '#shared/io/resolver/resolver.ts';
import { createResolvers } from '#shared/io/resolver/resolvers.ts';
import { Databases } from '#shared/io/sql/databases.ts';
import { roomTaken } from '#shared/io/store/drafts.ts';
import { Room } from '#shared/io/store/room.ts';
import { Store } from '#shared/io/store/store.ts';
import { roomOfSubmissions } from '#shared/io/store/submissions.ts';
import type { Sender } from '#shared/io/target/request.ts';
import type { Targets } from '#shared/io/target/target.ts';
import type { QueueNeeds } from '#shared/sending/delivery/enqueue.ts';
import { QueueAlignment } from '#shared/sending/delivery/queue-alignment.ts';
import { QueueRoom } from '#shared/sending/delivery/queue-room.ts';
import type { Config } from './config.ts';

/** Wires a running project together. Each stage declares the members that it needs, and is handed this. */
export class Runtime {
  readonly config: Config;
  readonly limits: Limits;
  readonly memory: MemoryBudget;
  readonly origins: readonly string[];
  readonly keyLifetime: number;
  readonly targets: Targets;
  readonly mail: MailServer | undefined;
  readonly profiles: Profiles;
  readonly schemes: Config['schemes'];
  readonly lists: Lists;
  readonly forms: ReadonlyMap<string, NamedForm>;
  readonly log: Logger;
  readonly keyring: Keyring;
  readonly outbound: CachingSender;
  readonly resolvers: ReadonlyMap<string, Resolver>;
  readonly store: Store;
  readonly databases: Databases;
  readonly scripts: ProjectScripts;
  readonly measurements: Measurements = new EventEmitter();
  readonly queueEvents: QueueNeeds['queueEvents'] = new EventEmitter();
  readonly queueAlignment: QueueAlignment = new QueueAlignment(this);
  readonly queueRoom: QueueRoom;
  readonly inboxRoom: Room;
  readonly draftRoom: Room;
  #verifier: Promise<Verifier> | undefined;

  /** `outbound` stands in for the network, where example submissions are run. */
  constructor(config: Config, log: Logger, outbound?: Sender) {
    const { settings, folder, limits, targets } = config;
    this.config = config;
    this.limits = limits;
    this.memory = new MemoryBudget(limits.memory);
    this.origins = settings.origins;
    this.keyLifetime = settings.retention.keys;
    this.targets = targets;
    this.mail = config.mail;
    this.profiles = config.profiles;
    this.schemes = config.schemes;
    this.lists = config.lists;
    this.forms = config.forms;
    this.log = log;
    this.keyring = new Keyring(settings.secret, folder);
    this.outbound = new CachingSender(outbound ?? new Outbound(targets.values(), limits.response), limits.cache);
    this.resolvers = createResolvers(config, this.outbound);
    this.store = new Store(settings.store, folder);
    this.queueRoom = new QueueRoom(limits.queue);
    this.inboxRoom = new Room(limits.inbox, roomOfSubmissions);
    this.draftRoom = new Room(limits.drafts, roomTaken);
    this.databases = new Databases(settings.databases, folder, limits.rows);
    this.scripts = new ProjectScripts(settings.scripts, config.scripts);
  }

  /** The user whose token the visitor sent, if any. */
  async identify(visitor: Visitor): Promise<User | undefined> {
    const { identity } = this.config;
    if (identity === undefined) return undefined;
    this.#verifier ??= import('#shared/io/identity/verifier.ts').then(
      (module) => new module.Verifier(identity, this.outbound),
    );
    return (await this.#verifier).userOf(visitor);
  }

  targetsOf(name: string): string[] {
    const form = this.forms.get(name);
    return form ? requestsOf(form).map(({ request }) => request.target) : [];
  }

  onResumed(name: string, resumed: ResumedPost): Promise<void> {
    return concludeResumed(name, resumed, this);
  }

  async close(): Promise<void> {
    await Promise.all([this.outbound.close(), this.scripts.close(), this.store.close(), this.databases.close()]);
  }
}
