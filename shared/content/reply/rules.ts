import * as z from 'zod';
import type { KeyPath, Report } from '#shared/base/settings/report.ts';
import { section } from '#shared/base/settings/schema-issues.ts';
import { oneOrMore, wholeNumber } from '#shared/base/settings/value-schemas.ts';
import type { DocumentFormat, ParsedDocument, Selector } from '../document/document.ts';
import { namespacesSchema, Selections } from '../selection/selections.ts';

const selection = z.string().min(1);

export const replySchema = section({
  get: z
    .record(z.string(), selection)
    .prefault({})
    .describe('Names and selections, for the result and for later steps.'),
  namespaces: namespacesSchema,
  statuses: oneOrMore(wholeNumber(200, 599))
    .optional()
    .describe('Further statuses that mean success, such as `[302]`.'),
  failIf: selection.optional().describe('The write was refused if this finds something.'),
  failUnless: selection.optional().describe('The write was refused unless this finds something.'),
  errors: z
    .union([
      selection,
      section({
        select: selection,
        message: selection.optional(),
        field: selection.optional(),
        below: wholeNumber(300, 600).optional(),
      }),
    ])
    .optional()
    .describe("The target's messages that visitors may see: a selection, or `{ select, message, field, below }`."),
});

export type ReplySettings = z.output<typeof replySchema>;

export interface MessageSelectors {
  readonly select: Selector;
  readonly message?: Selector;
  readonly field?: Selector;
  /** The status from which it is not looked for. */
  readonly below?: number;
}

/** How to read a target's answer to a write. */
export interface ReplyRules {
  /** As they were written, which is how they wait in the queue. */
  readonly settings: ReplySettings;
  /** Absent if nothing is selected, so that the body is not read. */
  readonly format?: DocumentFormat;
  readonly get: ReadonlyMap<string, Selector>;
  readonly failIf?: Selector;
  readonly failUnless?: Selector;
  readonly errors?: MessageSelectors;
}

export function compileReply(settings: ReplySettings, report: Report = () => undefined): ReplyRules {
  const selections = new Selections(settings.namespaces, report);
  const optional = (key: KeyPath, expression: string | undefined): Selector | undefined =>
    expression === undefined ? undefined : selections.add(key, expression);
  const get = new Map(
    Object.entries(settings.get).map(([name, expression]) => [name, selections.add(['get', name], expression)]),
  );
  const failIf = optional(['failIf'], settings.failIf);
  const failUnless = optional(['failUnless'], settings.failUnless);
  const written = typeof settings.errors === 'string' ? { select: settings.errors } : settings.errors;
  const errors = written && {
    select: selections.add(['errors'], written.select),
    message: optional(['errors', 'message'], written.message),
    field: optional(['errors', 'field'], written.field),
    below: written.below,
  };
  const readsBody = get.size > 0 || failIf || failUnless || errors;
  return { settings, format: readsBody ? selections.format() : undefined, get, failIf, failUnless, errors };
}

/** Whether a selection finds anything but nothing, null, false, "" or []. */
export function finds(selector: Selector, { top }: ParsedDocument): boolean {
  return top.select(selector).some((node) => !node.isBlank());
}
