import * as z from 'zod';
import { section } from '#shared/base/settings/schema-issues.ts';
import { timeout } from '#shared/base/settings/value-schemas.ts';
export const databaseUrl = z
  .string()
  .regex(/^(sqlite:.+|postgres(ql)?:\/\/.*)$/, 'Expected sqlite:<path> or a postgres:// URL.');

export const databaseSchema = section({
  url: databaseUrl.describe("For a flow's [SQL](back-ends.md#sql): `sqlite:<path>`, or a `postgres://` URL."),
  timeout: timeout.prefault('15s').describe('PostgreSQL: for connecting, and for each statement.'),
});

export type DatabaseSettings = z.output<typeof databaseSchema>;
