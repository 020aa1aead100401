import { tooLarge } from '#shared/base/result/errors.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import { fillReferences } from '#shared/io/target/url-template.ts';
import { findProfile } from '#shared/sending/admit/admit.ts';
import type { Scope } from '../form/scope.ts';
import { readValues } from '../list/read-list.ts';
import { readRecord } from '../list/read-record.ts';
import { requireTarget, urlIn } from '../request/submission.ts';
import type { FlowContext } from './context.ts';
import type { ReadSettings } from './schema.ts';

export async function read(settings: ReadSettings, scope: Scope, context: FlowContext): Promise<Answer> {
  const rows = await itemsOf(settings, scope, context);
  const limit = context.runtime.config.settings.limits.rows;
  if (rows.length > limit) throw tooLarge('The list has too many rows', 'rows', limit);
  return { rows, count: rows.length };
}

async function itemsOf(
  settings: ReadSettings,
  scope: Scope,
  { runtime, visitor, language }: FlowContext,
): Promise<readonly Item[]> {
  const { config } = runtime;
  if ('list' in settings) {
    const list = config.lists.get(settings.list);
    const parameters = new Map(
      Object.entries(settings.parameters).map(([name, text]) => [name, fillReferences(text, scope.textOf)]),
    );
    const query = { parameters, pageSize: config.settings.limits.rows + 1 };
    return list ? readValues(list, query, runtime, visitor) : [];
  }
  const target = requireTarget(settings.target, config);
  const profile = findProfile(settings.profile, config.profiles);
  const source = profile && { name: scope.form.name, target, profile, settings: { follow: [] } };
  const record = source && (await readRecord(source, urlIn(scope, settings, target, language), runtime, visitor));
  return record ? [{ ETag: record.reply.headers.etag ?? null, ...(await record.item({ raw: true })) }] : [];
}
