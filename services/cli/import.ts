import { basename, relative, resolve } from 'node:path';
import { createInterface } from 'node:readline/promises';
import { pathToFileURL } from 'node:url';
import { type Imported, importForm } from '#shared/authoring/import/import-form.ts';
import type { Operation } from '#shared/authoring/import/model.ts';
import { oneLine } from '#shared/authoring/import/plan/words.ts';
import { readDescription } from '#shared/authoring/import/read-description.ts';
import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import { plainName } from '#shared/base/settings/value-schemas.ts';
import { quote, unknownName } from '#shared/base/text/wording.ts';
import { type ConfigOption, count, UsageError } from './usage.ts';

const LONGEST_SUMMARY = 80;

interface Options extends ConfigOption {
  readonly list?: boolean;
  readonly json?: boolean;
  readonly operation?: string;
  readonly name?: string;
  readonly url?: string;
  readonly all?: boolean;
  readonly fetch?: boolean;
  readonly allow?: string;
}

export async function importDescription(source: string, options: Options): Promise<void> {
  requireValid(options);
  const url = /^https?:\/\//i.test(source) ? parseHttpUrl(source) : pathToFileURL(source);
  if (url === undefined) throw new UsageError(`${quote(source)} is not a valid URL.`);
  const permissions = { fetch: options.fetch ?? false, folder: options.allow && resolve(options.allow) };
  const { operations } = await readDescription(url, permissions);
  if (options.json)
    return console.log(
      JSON.stringify(
        operations.map(({ name, summary }) => ({ name, summary })),
        null,
        2,
      ),
    );
  if (operations.length === 0) throw new UsageError('It describes nothing that writes, so there is no form to make.');
  if (options.list) return console.log(listed(operations).join('\n'));
  const operation = await choose(operations, options.operation);
  const shortName = url.protocol === 'file:' ? basename(source) : url.origin + url.pathname;
  report(await importForm(operation, { ...options, source: shortName }), options);
}

function requireValid({ list, json, name, url }: Options): void {
  if (json && !list) throw new UsageError('--json goes with --list.');
  if (name !== undefined && (!plainName.safeParse(name).success || /\.test$/i.test(name)))
    throw new UsageError('--name takes letters, digits, dots, dashes and underscores, and cannot end in .test.');
  if (url !== undefined && !/^[^*{}$]+$/.test(parseHttpUrl(url)?.host ?? ''))
    throw new UsageError('--url takes an http or https URL.');
}

function listed(operations: readonly Operation[]): string[] {
  const width = Math.min(50, Math.max(...operations.map(({ name }) => name.length)));
  return operations.map(({ name, summary = '' }) => {
    const line = oneLine(summary);
    return `${oneLine(name).padEnd(width)}  ${line.length > LONGEST_SUMMARY ? `${line.slice(0, LONGEST_SUMMARY)}…` : line}`.trimEnd();
  });
}

async function choose(operations: readonly Operation[], wanted: string | undefined): Promise<Operation> {
  const [first, ...more] = operations;
  if (wanted !== undefined) return find(operations, wanted);
  if (first && more.length === 0) return first;
  if (!(process.stdin.isTTY && process.stdout.isTTY))
    throw new UsageError(
      `Choose one with --operation:\n${listed(operations)
        .map((line) => `  ${line}`)
        .join('\n')}`,
    );
  for (const [index, line] of listed(operations).entries()) console.log(`${String(index + 1).padStart(4)}  ${line}`);
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  // Ctrl+D and Ctrl+C choose none.
  const closed = new Promise<string>((done) => terminal.once('close', () => done('')));
  const answer = (
    await Promise.race([terminal.question('Which one, by number or name? ').catch(() => ''), closed])
  ).trim();
  terminal.close();
  if (answer === '') throw new UsageError('None was chosen.');
  return (/^\d+$/.test(answer) && operations[Number(answer) - 1]) || find(operations, answer);
}

function find(operations: readonly Operation[], wanted: string): Operation {
  const alike = operations.filter(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  const found = alike.length === 1 ? alike[0] : alike.find(({ name }) => name === wanted);
  if (found) return found;
  throw new UsageError(
    `${unknownName(
      'operation',
      wanted,
      operations.map(({ name }) => name),
    )} --list names them all.`,
  );
}

function report({ name, files, fields, target, url, variables, remarks }: Imported, { config }: Options): void {
  for (const file of files) console.log(`  ${relative('.', file)}`);
  console.log(`\nThe form has ${count(fields, 'field')}, and sends to the target ${target}${url ? ` at ${url}` : ''}`);
  for (const remark of remarks) console.log(`- ${remark}`);
  const first = variables.length > 0 ? `Set ${variables.join(', ')} in the environment, and run` : 'Run';
  const serve = `npx formsink serve --watch${config === 'formsink.yaml' ? '' : ` --config ${JSON.stringify(config)}`}`;
  console.log(`\n${first}:\n\n  ${serve}\n\nThe form is then at http://127.0.0.1:8080/forms/${name}`);
}
