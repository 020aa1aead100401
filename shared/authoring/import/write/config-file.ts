import { existsSync, readFileSync } from 'node:fs';
import { type Document, isMap, parseDocument } from 'yaml';
import * as z from 'zod';
import { describeFileError } from '#shared/base/settings/files.ts';
import { decodeFile } from '#shared/base/text/charset.ts';
import { MalformedError } from '#shared/base/text/position.ts';
import { Names, slugFrom } from '../plan/words.ts';
import { refusal } from '../refusal.ts';
import { type TargetNeeds, targetContent } from './target.ts';
import { withTightLists, yamlText } from './yaml.ts';

const NEW_PROJECT = `# Each <name>.yaml in this folder is served at /forms/<name>.
forms: ./forms

# The services that forms may send to. Nothing outside these is ever contacted.
targets:
`;

// Read as text, so that nothing is written back in another spelling.
const targetSchema = z.object({
  url: z.string(),
  odata: z.string().default('false'),
  ordered: z.string().default('true'),
  methods: z.array(z.string()).default(['post', 'put', 'delete']),
  headers: z.record(z.string(), z.unknown()).default({}),
  secrets: z.record(z.string(), z.unknown()).default({}),
});

/** formsink.yaml, with its comments. It need not exist yet. */
export class ConfigFile {
  /** Those that the target which was added reads. */
  readonly variables = new Set<string>();
  readonly #document: Document;
  readonly #original: string;
  #isChanged: boolean;

  constructor(path: string) {
    this.#isChanged = !existsSync(path);
    this.#original = this.#isChanged ? NEW_PROJECT : textOf(path);
    this.#document = parseDocument(this.#original.replace(/\r\n?/g, '\n').replace(/^---\s*$(?![\s\S]*\S)/m, ''), {
      schema: 'failsafe',
    });
    const [error] = this.#document.errors;
    const place = { file: path, line: error?.linePos?.[0].line ?? 1 };
    if (error)
      throw refusal(place, `Mend this first, since the target is to be added here: ${error.message.split('\n')[0]}`);
    if (this.#document.contents !== null && !isMap(this.#document.contents))
      throw refusal(place, 'Expected keys and values.');
  }

  /** Undefined if nothing has changed. */
  get text(): string | undefined {
    if (!this.#isChanged) return undefined;
    const indent = /^ {2,8}(?=[^\s#-])/m.exec(this.#original)?.[0].length ?? 2;
    const text = withTightLists(this.#document.toString({ lineWidth: 0, indent }));
    return this.#original.includes('\r\n') ? text.replace(/\r?\n/g, '\r\n') : text;
  }

  /** It names one if there is none. */
  formsFolder(): string {
    const folder = this.#document.get('forms');
    if (typeof folder === 'string' && folder !== '') return folder;
    this.#isChanged = true;
    this.#document.set('forms', './forms');
    return './forms';
  }

  /** The name of one that fits, or of one that it has added. */
  targetFor(needs: TargetNeeds): string {
    const all = this.#document.get('targets');
    const known = z.record(z.string(), z.unknown()).safeParse(isMap(all) ? all.toJS(this.#document) : {}).data ?? {};
    const fitting = Object.keys(known).find((name) => fits(known[name], needs));
    if (fitting !== undefined) return fitting;

    const name = new Names(Object.keys(known)).unique(needs.name, '-');
    const content = targetContent(needs, (ending) => {
      const variable = slugFrom(`${needs.name} ${ending}`).toUpperCase().replaceAll('-', '_');
      this.variables.add(variable);
      return `\${${variable}}`;
    });
    const added = parseDocument(yamlText(new Map([[name, content]]), [], 2), { schema: 'failsafe' }).contents;
    if (isMap(all) && isMap(added)) Object.assign(all, { flow: false }).items.push(...added.items);
    else this.#document.set('targets', added);
    this.#isChanged = true;
    return name;
  }
}

function textOf(file: string): string {
  try {
    return decodeFile(readFileSync(file)).text;
  } catch (error) {
    if (error instanceof MalformedError) throw refusal({ file, line: error.position.line }, error.message);
    throw refusal({ file, line: 1 }, `The file ${describeFileError(error)}.`);
  }
}

function fits(settings: unknown, { url, request, secrets, secretHeaders }: TargetNeeds): boolean {
  const known = targetSchema.safeParse(settings).data;
  if (known === undefined || url === undefined || URL.parse(known.url)?.href !== url.href) return false;
  return (
    known.odata.toLowerCase().replace('true', '2') === String(request.service.odata ?? false) &&
    known.methods.includes(request.method) &&
    (request.creates || known.ordered.toLowerCase() !== 'false') &&
    secrets.every((name) => Object.hasOwn(known.secrets, name)) &&
    secretHeaders.every((name) => Object.hasOwn(known.headers, name))
  );
}
