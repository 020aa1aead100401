import { badParameter, SinkError } from '#shared/base/result/errors.ts';
import type { SqlJob } from '#shared/io/sql/databases.ts';
import type { Statement } from '#shared/io/sql/statement.ts';
import { LEASE_MARGIN } from '#shared/sending/delivery/attempt.ts';
import type { Scope } from '../form/scope.ts';
import type { FlowContext } from './context.ts';
import { MARKS, type SqlSettings } from './schema.ts';
import type { PreparedCall } from './send-step.ts';

type Command = SqlJob['commands'][number];

/** One transaction, with a statement for each scope. */
export function prepareSql(
  settings: SqlSettings,
  scopes: readonly Scope[],
  { callName, ifNone }: { readonly callName: string; readonly ifNone: (scope: Scope) => SinkError | undefined },
  { needs, dispatcher }: FlowContext,
): PreparedCall {
  const { database, select } = settings;
  const commands = scopes.map((scope) => commandOf(settings, scope, ifNone(scope)));
  const job: SqlJob = {
    database,
    readOnly: select !== undefined,
    commands: commands.filter((each) => each !== undefined),
  };
  const timeout = needs.databases.timeoutOf(database);
  return {
    write: job.readOnly ? undefined : { lease: timeout * 3 + LEASE_MARGIN, repeatable: false },
    async make() {
      const answers = (await dispatcher.query(job, callName)).values();
      return {
        status: 'done',
        answers: commands.map((command) => (command && answers.next().value) ?? { rows: [], count: 0 }),
      };
    },
  };
}

/** Undefined for a row that has no mark. */
function commandOf(settings: SqlSettings, scope: Scope, ifNone: SinkError | undefined): Command | undefined {
  const { select, modify, call, mark = '' } = settings;
  const plain = select ?? modify ?? call;
  if (plain) return { ...bound(plain, scope), ifNone };
  if (scope.textOf(mark) === '') return undefined;
  const state = MARKS.find((each) => each === scope.textOf(mark));
  const statement = state && settings[state];
  if (statement === undefined) throw badParameter(`${scope.fieldOf(mark) ?? mark} is not a mark that has a statement.`);
  const gone = new SinkError('precondition_failed', 'A row has changed or gone since it was read, so none was saved.');
  return { ...bound(statement, scope), ifNone: ifNone ?? (state === 'inserted' ? undefined : gone) };
}

function bound(statement: Statement, scope: Scope): Command {
  const values = statement.names.map((name) => {
    const [value = '', ...more] = scope.entriesOf(name);
    if (more.length > 0) throw badParameter(`${name} has several values, and a statement's parameter takes one.`);
    return typeof value === 'string' ? value || null : value.bytes;
  });
  return { statement, values };
}
