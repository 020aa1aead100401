import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.ts';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  ...readdirSync(ROOT),
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

function rows(schema, path) {
  const { description, default: fallback, properties = {}, additionalProperties } = schema;
  // A part that is described elsewhere.
  const [nested, named] = schema.brief ? [{}] : [properties, additionalProperties];
  const shown =
    fallback === undefined || /^(\{\}|\[\])$/.test(JSON.stringify(fallback))
      ? ''
      : `\`${[fallback].flat().join(', ')}\``;
  return [
    ...(description ? [`| \`${path.join('.')}\` | ${shown} | ${description} |`] : []),
    ...Object.entries(nested).flatMap(([key, inner]) => rows(inner, [...path, key])),
    ...(named ? rows(named, [...path, '<name>']) : []),
  ];
}

// After a change to a schema, `npm test -- --update` rewrites the table.
test.each([
  ['configuration', 'formsink'],
  ['forms', 'form'],
])('the table of keys in docs/%s.md is the schema', async (page, name) => {
  const table = [
    '| Key | Default | Meaning |',
    '|---|---|---|',
    ...rows(JSON.parse(read(`dist/schema/${name}.json`)), []),
  ];
  const text = read(`docs/${page}.md`).replace(
    /(?<=<!-- keys -->\n).*(?=<!-- \/keys -->)/s,
    () => `${table.join('\n')}\n`,
  );
  await expect(text).toMatchFileSnapshot(join(ROOT, `docs/${page}.md`));
});

test.each(PAGES)('every link in %s leads to a file and a heading', (page) => {
  const anchors = (file) =>
    Array.from(read(file).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, file)) || (anchor && !anchors(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the index leads to every page', () => {
  const listed = Array.from(read('docs/README.md').matchAll(/\]\(([^)#]+)/g), ([, path]) => `docs/${path}`);
  const pages = PAGES.filter((page) => page.startsWith('docs/') && page !== 'docs/README.md');
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});
