import * as z from 'zod';
import { badParameter } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import { bind, findProfile, takesMarkup } from '../admit/admit.ts';
import { ACTIONS, type Action } from '../submission/submission.ts';
import type { Edit } from './edit.ts';

const fillingSchema = z.object({
  value: z.string(),
  filename: z.string().optional(),
  contentType: z.string().optional(),
  cells: z.array(z.tuple([z.string(), z.string()])).optional(),
  typed: z.array(z.string()).optional(),
});

/** An `Edit` as plain data. Its values and value template have been read, and its attribute is only a name. */
export const storedEditSchema = z.object({
  action: z.enum(ACTIONS),
  attribute: z.string(),
  field: z.string(),
  isMarkup: z.boolean(),
  optional: z.boolean().optional(),
  setsAll: z.boolean().optional(),
  moment: z.enum(['date', 'time', 'dateTime']).optional(),
  template: z.string().optional(),
  fillings: z.array(fillingSchema),
});

type StoredEdit = z.output<typeof storedEditSchema>;

/** How a request's body was made from a record, so that it can be made again from the record as it is later. */
export interface RecordEdit {
  /** Where the record was read. */
  readonly url: URL;
  readonly trusted: boolean;
  readonly profile?: string;
  readonly edits: readonly StoredEdit[];
  /** Whether If-Match names the version that the visitor saw, which no later read may replace. */
  readonly keepsVersion: boolean;
}

export function storeEdit({ operation, fillings, template }: Edit): StoredEdit {
  const { action, attribute, field, optional, setsAll, moment } = operation;
  const stored = fillings.map(({ value, filename, contentType, cells, typed }) => ({
    value,
    filename,
    contentType,
    cells: cells && [...cells],
    typed: typed && [...typed],
  }));
  return {
    action,
    attribute,
    field,
    isMarkup: takesMarkup(operation),
    optional,
    setsAll,
    moment,
    template,
    fillings: stored,
  };
}

/** It throws a SinkError if the profile has changed so that they would mean something else. */
export function restoreEdits({ profile, edits }: RecordEdit, profiles: Profiles): Edit[] {
  return edits.map(({ template, fillings, isMarkup, ...stored }) => {
    const operation = bind(
      { values: [], pinned: false, valueType: 'text', valueEncoding: 'text', templateType: 'text', ...stored },
      findProfile(profile, profiles),
    );
    // What a visitor gave as text must never be parsed.
    if (takesMarkup(operation) !== isMarkup)
      throw badParameter(`The attribute ${quote(stored.attribute)} has changed its type since the post.`);
    const restored = fillings.map(({ cells, typed, ...filling }) => ({
      ...filling,
      cells: cells && new Map(cells),
      typed: typed && new Set(typed),
    }));
    return { operation, template, fillings: restored };
  });
}

/** Whether making them on their own result changes it again. A `remove` that goes by position takes the next node. */
export function accumulate(edits: readonly { readonly action: Action }[]): boolean {
  return edits.some(({ action }) => action !== 'set');
}
