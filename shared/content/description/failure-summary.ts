import { MAY_HAVE_ARRIVED } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { PageTexts } from '../language/catalogue.ts';
import { parseCell } from '../validation/rows.ts';
import { type FieldDescription, findField } from './description.ts';

export interface FailureSummary {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** `field` is set where the entry can link to one. */
  readonly entries: readonly { readonly text: string; readonly field?: string }[];
}

/** What to tell a visitor whose post failed, on the page and in the element alike. */
export function summariseFailure(
  { code, message = '', errors }: Pick<Result, 'code' | 'message' | 'errors'>,
  fields: readonly FieldDescription[],
  texts: PageTexts,
): FailureSummary {
  if (code === 'idempotency_conflict') return { title: texts.failedTitle, paragraphs: [texts.conflict], entries: [] };
  if (code === 'business_error') return { title: texts.failedTitle, paragraphs: [message], entries: [] };
  if (code === 'partial_failure')
    return { title: texts.failedTitle, paragraphs: [texts.partial, message], entries: [] };
  if (errors === undefined) {
    const mayHaveArrived = code === 'target_timeout' || code === 'target_failed' || message.includes(MAY_HAVE_ARRIVED);
    return {
      title: texts.failedTitle,
      paragraphs: [mayHaveArrived ? texts.unconfirmed : texts.failed, message],
      entries: [],
    };
  }
  const entries = errors.map((error) => {
    const field = findField(fields, error.field);
    const group = findField(fields, parseCell(error.field)?.group ?? '');
    return field
      ? {
          text: `${group ? `${group.label}, ` : ''}${field.label}: ${error.message}`,
          field: field.hidden ? undefined : error.field,
        }
      : { text: error.message };
  });
  return { title: texts.summary, paragraphs: [], entries };
}
