import type { Logger } from 'pino';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import { findPayload } from '#shared/io/store/payloads.ts';
import { type DeliveryGroup, findMisplaced, moveGroup, restartStalledLines } from '#shared/io/store/queue-moves.ts';
import type { Store } from '#shared/io/store/store.ts';
import { findTarget } from '#shared/io/target/match.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import type { Target, Targets } from '#shared/io/target/target.ts';
import { addressOf, sharedLineOf } from './lines.ts';
import { openPayload, type Payload } from './payload.ts';

interface AlignmentNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly log: Logger;
  readonly targets: Targets;
  readonly profiles: Profiles;
  /** The names of the targets that a form writes to. None for a form that is gone. */
  targetsOf(form: string): readonly string[];
}

/** Brings deliveries that were queued under another configuration into the targets and lines of this one. */
export class QueueAlignment {
  readonly #needs: AlignmentNeeds;
  #first: Promise<void> | undefined;
  #reported = new Set<string>();

  constructor(needs: AlignmentNeeds) {
    this.#needs = needs;
  }

  /** Whatever sends in order waits for this, so that it sees the older writes in its line. */
  ready(): Promise<void> {
    this.#first ??= this.#align().catch((error: unknown) => {
      this.#first = undefined;
      throw error;
    });
    return this.#first;
  }

  /** During a rollout, replicas with the other configuration go on queueing. */
  async refresh(): Promise<void> {
    await (this.#first ? this.#first.then(() => this.#align()) : this.ready());
    await this.#needs.store.use(restartStalledLines);
  }

  async #align(): Promise<void> {
    const { store, targets, log } = this.#needs;
    const named = (ordered: boolean): string[] =>
      [...targets.values()].filter(({ settings }) => (settings.ordered ?? true) === ordered).map(({ name }) => name);
    const stranded = new Map<string, number>();
    const renamed = new Map<string, string>();
    for (const group of await store.use((database) => findMisplaced(database, named(true), named(false)))) {
      const request = await this.#requestToday(group);
      const isGone = !targets.has(group.target);
      if (request) {
        const { name, settings } = request.target;
        const line = settings.ordered === false ? undefined : sharedLineOf(request);
        await store.use((database) => moveGroup(database, group, name, line));
        if (isGone) renamed.set(group.target, name);
      } else if (isGone) stranded.set(group.target, (stranded.get(group.target) ?? 0) + group.count);
      // SQLite answers without a turn of the event loop.
      await new Promise(setImmediate);
    }
    for (const [formerly, target] of renamed) log.info({ target, formerly }, 'deliveries follow their renamed target');
    for (const [target, count] of stranded)
      if (!this.#reported.has(target))
        log.error({ target, count }, 'deliveries wait for a target that is gone: put it back, or discard them');
    this.#reported = new Set(stranded.keys());
  }

  /** Undefined if the payload cannot be opened, or no target is sure to be the one that it was meant for. */
  async #requestToday({ sample, target: name, line, form }: DeliveryGroup): Promise<OutboundRequest | undefined> {
    const { store, targets, profiles, keyring } = this.#needs;
    const known = targets.get(name);
    // Another target at the same address may be another account there, so the form must lead to it too.
    const candidates = [...targets.values()].filter(
      (target) => form === null || this.#needs.targetsOf(form).includes(target.name),
    );
    if (known === undefined && candidates.length === 0) return undefined;
    const sealed = (await store.use((database) => findPayload(database, sample))) ?? '';
    const open = (target: Target): Payload | undefined => {
      try {
        return openPayload(sample, sealed, target, profiles, keyring.keys('store'));
      } catch {
        // One in a newer release's format must not stop the whole queue.
        return undefined;
      }
    };
    if (known) return open(known)?.request;
    const heirs = candidates.flatMap((target) => {
      const { request, address = line } = open(target) ?? {};
      const fits = request && addressOf(request.url) === address && findTarget([target], request.url, request.method);
      return fits ? [request] : [];
    });
    return heirs.length === 1 ? heirs[0] : undefined;
  }
}
