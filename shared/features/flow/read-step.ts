import { tooLarge } from '#shared/base/result/errors.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import type { Answer } from '#shared/io/sql/engine.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import { fillReferences } from '#shared/io/target/url-template.ts';
import type { Scope } from '../form/scope.ts';
import { readValues } from '../list/read-list.ts';
import { readRecord } from '../list/read-record.ts';
import { urlIn } from '../request/submission.ts';
import type { FlowContext } from './context.ts';
import type { Action } from './step.ts';

export async function read(settings: NonNullable<Action['read']>, scope: Scope, context: FlowContext): Promise<Answer> {
  const rows = await itemsOf(settings, scope, context);
  const limit = context.needs.limits.rows;
  if (rows.length > limit) throw tooLarge('The list has too many rows', 'rows', limit);
  return { rows, count: rows.length };
}

async function itemsOf(
  settings: NonNullable<Action['read']>,
  scope: Scope,
  { needs, visitor, language }: FlowContext,
): Promise<readonly Item[]> {
  if ('list' in settings) {
    const list = needs.lists.get(settings.list);
    const parameters = new Map(
      Object.entries(settings.parameters).map(([name, text]) => [name, fillReferences(text, scope.textOf)]),
    );
    const query = { parameters, pageSize: needs.limits.rows + 1 };
    return list ? readValues(list, query, needs, visitor) : [];
  }
  const target = requireTarget(settings.target, needs.targets);
  const { profile } = settings;
  const source = profile && { name: scope.form.name, target, profile, settings: { follow: [] } };
  const record = source && (await readRecord(source, urlIn(scope, settings, target, language), needs, visitor));
  return record ? [{ ETag: record.reply.headers.etag ?? null, ...(await record.item({ raw: true })) }] : [];
}
