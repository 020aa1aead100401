import type { FieldError } from '#shared/base/result/errors.ts';
import { describeErrors, MAY_HAVE_ARRIVED, REFUSED } from '#shared/base/result/errors.ts';
import type { Result } from '#shared/base/result/result.ts';
import type { PageTexts } from '../language/catalogue.ts';
import { hasRightToLeftLetters, keptLeftToRight } from '../language/direction.ts';
import { parseCell } from '../validation/rows.ts';
import { type FormDescription, findField } from './description.ts';

export interface FailureSummary {
  readonly title: string;
  readonly paragraphs: readonly string[];
  /** `field` is set where the entry can link to one. */
  readonly entries: readonly { readonly text: string; readonly field?: string }[];
}

/** What to tell a visitor whose post failed, on the page and in the element alike. */
export function summariseFailure(
  { code, message = '', errors }: Pick<Result, 'code' | 'message' | 'errors'>,
  { fields, texts, explainsRefusal }: FormDescription,
): FailureSummary {
  if (explainsRefusal && code === 'target_rejected' && message.startsWith(REFUSED))
    return { title: texts.failedTitle, paragraphs: [texts.failed], entries: [] };
  if (errors === undefined) return { title: texts.failedTitle, paragraphs: explain(code, message, texts), entries: [] };
  const entries = errors.map((error) => {
    const field = findField(fields, error.field);
    if (field === undefined) return { text: error.message };
    const group = findField(fields, parseCell(error.field)?.group ?? '');
    // A target's message may name the field itself.
    const text = error.message.startsWith(`${field.label} `) ? error.message : labelled(field.label, error.message);
    return { text: group ? `${group.label}, ${text}` : text, field: field.hidden ? undefined : error.field };
  });
  if (code === 'partial_failure') return { title: texts.failedTitle, paragraphs: [texts.partial], entries };
  // The target's messages that belong to no field.
  const saysMore = errors.some((error) => error.code === 'target') && message !== describeErrors(errors);
  return { title: texts.summary, paragraphs: saysMore ? [message] : [], entries };
}

function labelled(label: string, message: string): string {
  const isMixed = hasRightToLeftLetters(label) && !hasRightToLeftLetters(message);
  return `${label}: ${isMixed ? keptLeftToRight(message) : message}`;
}

function explain(code: Result['code'], message: string, texts: PageTexts): string[] {
  if (code === 'idempotency_conflict') return [message === texts.alreadySent ? message : texts.conflict];
  if (code === 'business_error' || message === texts.changed) return [message];
  if (code === 'partial_failure') return [texts.partial, message];
  const mayHaveArrived = code === 'target_timeout' || code === 'target_failed' || message.includes(MAY_HAVE_ARRIVED);
  return [mayHaveArrived ? texts.unconfirmed : texts.failed, message];
}

/** A target may have several complaints about one field. */
export function messagesAt(field: string, errors: readonly FieldError[]): string | undefined {
  return errors.flatMap((error) => (error.field === field ? error.message : [])).join(' ') || undefined;
}
