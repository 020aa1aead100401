import type { DeliveryStatus, Result } from '#shared/base/result/result.ts';
import { UNREADABLE } from '#shared/base/secret/encryption.ts';
import type { Keyring } from '#shared/base/secret/keyring.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import { describeMail } from '#shared/io/mail/mail.ts';
import type { MailServer } from '#shared/io/mail/server.ts';
import { findPayload } from '#shared/io/store/payloads.ts';
import { type DeliveryRow, findDelivery } from '#shared/io/store/queue.ts';
import { type DeliveryFilter, discardDelivery, listDeliveries, retryDelivery } from '#shared/io/store/queue-admin.ts';
import type { Store } from '#shared/io/store/store.ts';
import type { DeliveryState } from '#shared/io/store/tables.ts';
import { MAIL_TARGET } from '#shared/io/store/tables.ts';
import { describeRequest } from '#shared/io/target/describe-request.ts';
import type { Targets } from '#shared/io/target/target.ts';
import { openPayload, openResult } from './payload.ts';
import { openMail } from './queued-mail.ts';
import { type AttemptRecord, attemptsOf } from './schedule.ts';

const PAGE = 1000;

export const OPERATOR_ACTIONS = { retry: retryDelivery, discard: discardDelivery };

interface OperatorNeeds {
  readonly store: Store;
  readonly keyring: Keyring;
  readonly targets: Targets;
  readonly profiles: Profiles;
}

/** What an operator sees of a delivery without asking for its content. Times are ISO 8601. */
export interface DeliverySummary {
  readonly id: string;
  readonly state: DeliveryState;
  readonly target: string;
  readonly form?: string;
  readonly method: string;
  readonly created: string;
  /** When the next attempt is, unless it waits behind another write to its URL. */
  readonly due?: string;
  readonly settled?: string;
  readonly attempts: readonly AttemptRecord[];
}

export function summarise(row: DeliveryRow): DeliverySummary {
  const { id, state, target, form, method, created_at, due_at, settled_at } = row;
  const time = (milliseconds: number | null): string | undefined =>
    milliseconds === null ? undefined : new Date(milliseconds).toISOString();
  return {
    id,
    state,
    target,
    form: form ?? undefined,
    method,
    created: time(created_at) ?? '',
    due: time(due_at),
    settled: time(settled_at),
    attempts: attemptsOf(row),
  };
}

export function describeAttempt({ outcome, httpStatusCode, reason }: AttemptRecord): string {
  const details = [httpStatusCode, reason].filter(Boolean).join(', ');
  return details === '' ? outcome : `${outcome} (${details})`;
}

/** What the queue can send to: the targets, and the mail server. */
export function destinationNames({
  targets,
  mail,
}: {
  readonly targets: Targets;
  readonly mail?: MailServer;
}): string[] {
  return [...targets.keys(), ...(mail ? [MAIL_TARGET] : [])];
}

export function lookUpDelivery(id: string, { store }: OperatorNeeds): Promise<DeliveryRow | undefined> {
  return store.useIfExists((database) => findDelivery(database, id));
}

export async function lookUpStatus(id: string, needs: OperatorNeeds): Promise<DeliveryStatus | undefined> {
  const row = await lookUpDelivery(id, needs);
  return row && { state: row.state, result: openResult(id, row.result, needs.keyring.keys('store')) };
}

/** What holds the visitor's own words. */
export interface DeliveryContent {
  readonly request: string;
  readonly result?: Result;
}

export async function contentOf(row: DeliveryRow, needs: OperatorNeeds): Promise<DeliveryContent> {
  return {
    request: await describePayload(row, needs),
    result: openResult(row.id, row.result, needs.keyring.keys('store')),
  };
}

/** The request that a delivery stands for, or why it cannot be shown. */
async function describePayload(
  { id, target: name }: DeliveryRow,
  { targets, profiles, store, keyring }: OperatorNeeds,
): Promise<string> {
  const sealed = (await store.use((database) => findPayload(database, id))) ?? '';
  if (name === MAIL_TARGET) {
    const mail = openMail(id, sealed, keyring.keys('store'));
    return mail ? `The copy for ${mail.recipient}\n\n${describeMail(mail)}` : UNREADABLE;
  }
  const target = targets.get(name);
  if (target === undefined) return `The target ${name} is no longer in the configuration.`;
  const payload = openPayload(id, sealed, target, profiles, keyring.keys('store'));
  if (payload === undefined) return UNREADABLE;
  const note = payload.request.edit ? 'As it was built at the post. Each attempt edits the record anew.\n\n' : '';
  return note + describeRequest(payload.request);
}

/** Oldest first, so that acting on them in turn keeps their order. */
export async function allMatching(filter: DeliveryFilter, { store }: OperatorNeeds): Promise<DeliveryRow[]> {
  const rows: DeliveryRow[] = [];
  for (;;) {
    const page = await store.use((database) => listDeliveries(database, { ...filter, before: rows.at(-1)?.seq }, PAGE));
    rows.push(...page);
    if (page.length < PAGE) return rows.reverse();
  }
}

/** Returns those that it could not be done to. */
export async function actOn(
  rows: readonly DeliveryRow[],
  action: keyof typeof OPERATOR_ACTIONS,
  { store }: OperatorNeeds,
): Promise<DeliveryRow[]> {
  const skipped: DeliveryRow[] = [];
  for (const row of rows)
    if (!(await store.use((database) => OPERATOR_ACTIONS[action](database, row)))) skipped.push(row);
  return skipped;
}
