import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { flag, keyword, text } from '#shared/base/settings/value-schemas.ts';
import { condition } from '#shared/content/expression/parse-condition.ts';
import { translatable } from '#shared/content/language/schema.ts';
import { namespacesSchema } from '#shared/content/selection/selections.ts';
import { statementSchema } from '#shared/io/sql/statement.ts';
import { scriptUse } from '../form/script-use.ts';
import { requestSchema, urlKeys } from '../request/schema.ts';

export const MARKS = ['inserted', 'updated', 'deleted'] as const;
export const STATEMENT_KEYS = ['select', 'modify', 'call', ...MARKS] as const;

const count = (values: readonly unknown[]): number => values.filter((value) => value !== undefined).length;
const statement = statementSchema.optional();

const sqlSchema = section({
  database: z.string(),
  select: statement,
  modify: statement,
  call: statement,
  mark: z.string().optional(),
  inserted: statement,
  updated: statement,
  deleted: statement,
}).superRefine(({ select, modify, call, mark, inserted, updated, deleted }, context) => {
  if (count([select, modify, call, mark]) !== 1) context.addIssue('Give one of select, modify, call and mark.');
  else if ((mark === undefined) !== (count([inserted, updated, deleted]) === 0))
    context.addIssue('mark goes with inserted, updated or deleted.');
});

const readSchema = z.union([
  section({ list: z.string(), parameters: z.record(z.string(), text).prefault({}) }),
  section({
    ...urlKeys,
    profile: z.string().optional(),
    values: z.record(z.string(), z.string()).optional(),
    namespaces: namespacesSchema,
  }).refine(
    ({ profile, values }) => (profile === undefined) !== (values === undefined),
    'Give either values or profile.',
  ),
]);

const joinSchema = section({
  left: z.string(),
  right: z.string(),
  on: z.union([
    z.string().transform((key) => ({ left: key, right: key })),
    section({ left: z.string(), right: z.string() }),
  ]),
  type: keyword(['inner', 'left', 'full']).prefault('inner'),
});

const effectKeys = { send: requestSchema.optional(), sql: sqlSchema.optional(), script: scriptUse.optional() };

export const stepSchema = section({
  name: z
    .string()
    .regex(/^[A-Za-z]\w*$/, 'A name is made of letters, digits and underscores.')
    .refine((name) => name !== 'item' && name !== 'user', 'This name is reserved.'),
  ...effectKeys,
  read: readSchema.optional(),
  join: joinSchema.optional(),
  form: section({ name: z.string(), fields: z.record(z.string(), z.string()).prefault({}) }).optional(),
  when: condition.optional(),
  forEach: z.string().optional(),
  batch: flag.prefault(false),
  ifNone: section({ field: z.string(), message: translatable }).optional(),
  onError: keyword(['stop', 'continue', 'undo']).prefault('stop'),
  undo: section(effectKeys)
    .refine(({ send, sql, script }) => count([send, sql, script]) === 1, 'Give one of send, sql and script.')
    .optional(),
}).superRefine(({ send, sql, script, read, join, form, forEach, batch, ifNone, undo }, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  if (count([send, sql, script, read, join, form]) !== 1)
    context.addIssue('Give one of send, read, sql, script, join and form.');
  if (batch && !(send && forEach)) refuse('batch', 'It goes with send and forEach.');
  if (join && forEach) refuse('forEach', 'A join takes whole lists.');
  if (sql?.mark && !forEach) refuse('sql', 'mark needs forEach.');
  if (ifNone && (send || form || script)) refuse('ifNone', 'It goes with read, sql or join.');
  if (undo && !writes({ send, sql, script }))
    refuse('undo', 'Only a send, a script or SQL that writes has something to undo.');
});

export type StepSettings = z.output<typeof stepSchema>;

export type SqlSettings = z.output<typeof sqlSchema>;
export type ReadSettings = z.output<typeof readSchema>;
export type JoinSettings = z.output<typeof joinSchema>;

export function writes({
  send,
  sql,
  script,
}: {
  readonly send?: object;
  readonly script?: object;
  readonly sql?: SqlSettings;
}): boolean {
  return send !== undefined || script !== undefined || (sql !== undefined && sql.select === undefined);
}
