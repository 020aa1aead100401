// Lists what a build offers, one fact a line, so that a release's lists can be held against a later build's.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formsink, readJson } from './command.mjs';

const sorted = (lines) => [...new Set(lines)].sort();

/** The names in the package's declarations: its values and its types. */
export function exportedNames(checkout) {
  const file = readJson(checkout, 'package.json').exports['.'].types;
  const lists = readFileSync(join(checkout, file), 'utf8').match(/(?<=^export (type )?\{)[^}]*/gm);
  return lists.flatMap((list) => list.match(/\w+(?=\s*(,|$))/g));
}

export function listExports(checkout) {
  const { bin, exports } = readJson(checkout, 'package.json');
  return sorted([
    ...Object.keys(bin).map((name) => `bin ${name}`),
    ...Object.keys(exports).map((path) => `entry ${path}`),
    ...exportedNames(checkout).map((name) => `export ${name}`),
  ]);
}

/** Each command with its flags and their choices, from --help. */
export async function listFlags(checkout, words = []) {
  const help = await formsink(checkout, [...words, '--help']);
  const command = ['formsink', ...words].join(' ');
  const lines = [command];
  for (const option of help.split(/\n(?= {2}-)/).slice(1)) {
    const [, names, value] = /^ {2}((?:-[\w-]+(?:, )?)+)( <)?/.exec(option);
    const choices = /\(choices:([^)]*)/.exec(option)?.[1].match(/(?<=")[\w-]+(?=")/g) ?? [];
    for (const name of names.split(', ')) {
      lines.push(`${command} ${name}${value ? ' <value>' : ''}`);
      lines.push(...choices.map((choice) => `${command} ${name} ${choice}`));
    }
  }
  const subcommands = help.split('\nCommands:')[1]?.match(/(?<=^ {2})(?!help )[\w-]+/gm) ?? [];
  const below = await Promise.all(subcommands.map((name) => listFlags(checkout, [...words, name])));
  return sorted([...lines, ...below.flat()]);
}

/** The keys of a project's files, and the words that they take. */
export function listKeys(checkout) {
  const folder = join(checkout, 'dist/schema');
  return sorted(
    readdirSync(folder).flatMap((file) => {
      const schema = readJson(folder, file);
      return membersOf(schema, `${file} `, schema);
    }),
  );
}

/** From the OpenAPI document: the routes with their parameters and statuses, and the result's members and codes. */
export function listApi(document) {
  const routes = [];
  for (const [path, item] of Object.entries(document.paths)) {
    const { parameters: shared = [], ...operations } = item;
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      routes.push(route);
      for (const parameter of [...shared, ...parameters])
        routes.push(...membersOf(parameter.schema, `${route} ${parameter.in} ${parameter.name}`, document));
      for (const type of Object.keys(requestBody?.content ?? {})) routes.push(`${route} takes ${type}`);
      for (const [status, { content = {} }] of Object.entries(responses))
        routes.push(
          `${route} gives ${status}`,
          ...Object.keys(content).map((type) => `${route} gives ${status} ${type}`),
        );
    }
  }
  return { routes: sorted(routes), result: sorted(membersOf(document.components.schemas.Result, 'Result', document)) };
}

/** The paths in a JSON Schema. They stay the same if the schema is only arranged in another way. */
function membersOf(schema, path, root, followed = []) {
  if (typeof schema !== 'object' || followed.includes(schema.$ref)) return [];
  const below = (inner, step) => membersOf(inner, path + step, root, followed);
  if (schema.$ref) {
    const [, ...steps] = schema.$ref.split('/');
    const referred = steps.reduce((part, step) => part[step], root);
    return membersOf(referred, path, root, [...followed, schema.$ref]);
  }
  const { properties = {}, additionalProperties, items, anyOf = [], oneOf = [], allOf = [] } = schema;
  const words = schema.enum ?? ('const' in schema ? [schema.const] : []);
  return [
    path.trim(),
    ...words.filter((word) => typeof word === 'string').map((word) => `${path} = ${word}`),
    ...Object.entries(properties).flatMap(([name, inner]) => below(inner, `.${name}`)),
    ...below(additionalProperties, '.*'),
    ...below(items, '[]'),
    ...[...anyOf, ...oneOf, ...allOf].flatMap((inner) => below(inner, '')),
  ];
}
