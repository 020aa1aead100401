import { randomUUID } from 'node:crypto';
import type { Result } from '#shared/base/result/result.ts';
import { decrypt, encrypt, keyId } from '#shared/base/secret/encryption.ts';
import { idOfWaitingReceipt, writesOfPost } from '#shared/io/store/posts.ts';
import { deleteEntry, findEntry, saveEntry } from '#shared/io/store/registry.ts';
import type { Database } from '#shared/io/store/tables.ts';
import { openResult } from '#shared/sending/delivery/payload.ts';
import type { Addressee } from '../mail/receipt.ts';
import { receiptOf } from '../mail/receipt.ts';
import type { MailNeeds } from '../mail/to-visitor.ts';
import { addMailToVisitor } from '../mail/to-visitor.ts';
import type { NamedForm } from '../named-form/named-form.ts';

// A receipt thanks the visitor and names the target's reference, so that of a queued post waits until it is delivered.

const LONGEST_WAIT = 90 * 86_400_000;

interface WaitingReceipt extends Addressee {
  readonly version: 1;
  readonly form: string;
  readonly values: Result['resultAttributeData'];
}

export interface ReceiptNeeds extends MailNeeds {
  readonly forms: ReadonlyMap<string, NamedForm>;
}

interface DueReceipt {
  readonly form: NamedForm;
  readonly post: string;
  readonly to: Addressee;
  readonly result: Result;
}

/** Inside a transaction, after `lockPost`. */
export async function addReceipt(
  transaction: Database,
  { form, post, to, result }: DueReceipt,
  needs: ReceiptNeeds,
): Promise<void> {
  const waiting: WaitingReceipt = { version: 1, form: form.name, values: result.resultAttributeData, ...to };
  if (result.status === 'success') return queue(transaction, form, post, waiting, needs);
  const id = idOfWaitingReceipt(post);
  const keys = needs.keyring.keys('store');
  const sealed = encrypt(Buffer.from(JSON.stringify(waiting)), `registry ${id}`, keys);
  await saveEntry(transaction, { id, sealed, key_id: keyId(keys[0]), version: randomUUID() }, LONGEST_WAIT);
  // The courier may have been quicker.
  await releaseReceipt(transaction, post, needs);
}

/** Inside a transaction, after `lockPost`: queues the post's waiting receipt, if all its writes have been delivered. */
export async function releaseReceipt(transaction: Database, post: string, needs: ReceiptNeeds): Promise<void> {
  const id = idOfWaitingReceipt(post);
  const entry = await findEntry(transaction, id);
  if (entry === undefined) return;
  const writes = await writesOfPost(transaction, post);
  if (writes.some(({ state }) => state !== 'delivered')) return;
  const keys = needs.keyring.keys('store');
  await deleteEntry(transaction, id);
  const plain = decrypt(entry.sealed, `registry ${id}`, keys);
  if (plain === undefined) return;
  const waiting: WaitingReceipt = JSON.parse(plain.toString());
  const form = needs.forms.get(waiting.form);
  if (form === undefined) return;
  const write = form.request && writes.at(-1);
  const values = (write && openResult(write.id, write.result, keys)?.resultAttributeData) ?? waiting.values;
  await queue(transaction, form, post, { ...waiting, values }, needs);
}

async function queue(
  transaction: Database,
  form: NamedForm,
  post: string,
  receipt: WaitingReceipt,
  needs: MailNeeds,
): Promise<void> {
  const mail = receiptOf(form, receipt, receipt.values);
  if (mail) await addMailToVisitor(transaction, mail, { form: form.name, post }, needs);
}
