import { expect, test } from 'vitest';
import { statementSchema, withMarks } from '../../shared/io/sql/statement.ts';
import { expandUrl, unfitReferences } from '../../shared/io/target/url-template.ts';
import { sendStep, undoOf } from '../support/flows.ts';
import { inspect, orderProject } from '../support/project.ts';

const url = 'http://127.0.0.1:1/';
const CONFIG = {
  forms: 'forms',
  targets: { shop: { url }, later: { url, delivery: 'fallback' }, sap: { url: `${url}sap/`, odata: true } },
  databases: { db: { url: 'sqlite:a.db' } },
};
const queued = (more) => sendStep('a', [], { send: { target: 'later' }, ...more });
const sql = (keys, more) => ({ name: 's', sql: { database: 'db', ...keys }, ...more });
const LINES = { lines: { fields: { sku: {}, id: {} } } };
const READ = { name: 'r', read: { target: 'shop', profile: 'order' } };

test.each([
  [{ steps: [queued(), sendStep('b', ['a.id'])] }, /steps\[1\].send.operations\[0\].field: The step a may be queued/],
  [{ steps: [queued(), sendStep('b', [], { when: 'a' })] }, /may be queued/],
  [{ steps: [queued(), sendStep('b', [], { onError: 'undo' })] }, /cannot be undone/],
  [{ steps: [queued(undoOf('a'))] }, /Neither a step nor its undo/],
  [{ steps: [sendStep('a', ['b.id']), sendStep('b')] }, /The step b has not run yet/],
  [{ steps: [sendStep('a', ['a.id'])] }, /has not run yet/],
  [{ steps: [sendStep('a'), sendStep('b', ['a.idd'])] }, /value of a.*idd.*"id"/],
  [{ steps: [sendStep('a', ['item.x'])] }, /only in a step with forEach/],
  [{ steps: [sendStep('a', ['user.sub'])] }, /give the form access/],
  [{ steps: [sendStep('a'), sendStep('a')] }, /another step has this name/],
  [{ fields: { 'a.id': {} }, steps: [sendStep('a')] }, /A field or another step/],
  [{ fields: { x: {} }, steps: [sendStep('a', [], { forEach: 'x' })] }, /neither a repeating group nor a step/],
  [{ fields: LINES, steps: [sendStep('a', ['item.nope'], { forEach: 'lines' })] }, /value of item/],
  [{ fields: LINES, steps: [sendStep('a', ['lines'])] }, /fills an add action from a group/],
  [{ fields: LINES, steps: [sendStep('a', [], { forEach: 'lines', batch: true })] }, /odata: true/],
  [
    {
      fields: LINES,
      steps: [READ, { name: 'j', join: { left: 'lines', right: 'r', on: { left: 'sku', right: 'note' } } }],
    },
    /Both sides have a value named id/,
  ],
  [{ fields: { g: { fields: { a: { default: 'x' } } } }, steps: [READ] }, /fill every empty row/],
  [{ steps: [{ name: 'f', form: { name: 'flow' } }] }, /cycle/],
  [{ steps: [{ name: 'f', form: { name: 'back' } }] }, /cycle/],
  [{ steps: [READ], method: 'put' }, /goes inside a step/],
  [{ steps: [READ], result: { x: 'nope' } }, /result.x: .*field or step/],
  [{ steps: [READ], access: 'signedIn' }, /identity section/],
  [{ steps: [{ name: 'a' }] }, /Give one of send/],
  [
    { steps: [sendStep('a', [], { send: { operations: [{ action: 'set', attribute: 'missing', value: 'x' }] } })] },
    /steps\[0\].send.operations\[0\]: .*selects nothing/,
  ],
  [
    { fields: { q: {} }, steps: [sendStep('a', [], { send: { target: 'sap', query: { $filter: "Name eq '{q}'" } } })] },
    /OData type/,
  ],
  [{ steps: [sql({ select: 'select :nope' })] }, /select: .*nope/],
  [{ steps: [sql({ modify: 'delete from a; drop table a' })] }, /one statement/],
  [{ steps: [sql({ call: 'call p()' })] }, /no procedures/],
  [{ steps: [sql({ select: 'select 1', database: 'bd' })] }, /database/],
  [{}, /target: This key is required/],
])('check refuses %j', async (form, message) => {
  const back = form.steps?.[0].form ? { 'forms/back.yaml': { steps: [{ name: 'f', form: { name: 'flow' } }] } } : {};
  const { problems } = await inspect({ ...orderProject(url, CONFIG), 'forms/flow.yaml': form, ...back });
  expect(problems).toContainEqual(expect.stringMatching(new RegExp(`^forms/flow.yaml:\\d+: .*${message.source}`)));
});

test('only what is code in a statement can be a parameter', () => {
  const statement = statementSchema.parse(
    `select ':a;', "b:c", E'\\':d', $x$ :e; $x$, :f::int, :g.h -- :i;\n, /* :j */ :{k l};`,
  );
  expect(statement.names).toEqual(['f', 'g.h', 'k l']);
  expect(withMarks(statement, (position) => `?${position}`)).toContain('?1::int, ?2 -- :i;\n, /* :j */ ?3');
});

test.each([
  ['date', '2030-01-31', "datetime'2030-01-31T00%3A00%3A00'"],
  ['time', '09:05', "time'PT09H05M00S'"],
  ['datetimeoffset', '2030-01-31T09:05:00+01:00', "datetimeoffset'2030-01-31T09%3A05%3A00%2B01%3A00'"],
  ['string', "O'B/r,)=%", "'O''B%2Fr%2C)%3D%25'"],
  ['int', '-7', '-7'],
  ['long', '7', '7L'],
  ['decimal', '1.50', '1.50M'],
  ['double', '1.5', '1.5d'],
  ['boolean', 'true', 'true'],
  ['guid', '01234567-89ab-cdef-0123-456789abcdef', "guid'01234567-89ab-cdef-0123-456789abcdef'"],
  ['datetime', '2030-01-31', "datetime'2030-01-31T00%3A00%3A00'"],
])('an OData %s is quoted, and nothing else passes for one', (type, value, literal) => {
  const template = { path: [`Set(A={v:${type}},B=1)`], query: { $filter: `A eq {v:${type}}` } };
  expect(expandUrl({ url: new URL(url), odata: 2 }, template, () => value).href).toBe(
    `${url}Set(A=${literal},B=1)?$filter=A%20eq%20${literal.replaceAll("'", '%27')}`,
  );
  expect(unfitReferences(template, () => `${value} or true`).length > 0).toBe(type !== 'string');
});

test.each([
  ['string', "O'B", "'O''B'"],
  ['long', '7', '7'],
  ['decimal', '1.50', '1.50'],
  ['guid', '01234567-89ab-cdef-0123-456789abcdef', '01234567-89ab-cdef-0123-456789abcdef'],
  ['date', '2030-01-31', '2030-01-31'],
  ['time', '09:05', '09%3A05%3A00'],
  ['datetimeoffset', '2030-01-31T09:05:00+01:00', '2030-01-31T09%3A05%3A00%2B01%3A00'],
])('an OData v4 %s has no prefix or suffix', (type, value, literal) => {
  const template = { path: [`Set({v:${type}})`], query: {} };
  expect(expandUrl({ url: new URL(url), odata: 4 }, template, () => value).href).toBe(`${url}Set(${literal})`);
});
