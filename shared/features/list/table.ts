import { giveWay } from '#shared/base/event-loop/slices.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { dependenciesOf, fillAttributes } from '#shared/content/profile/dependencies.ts';
import type { Attribute, AttributeSource, Scripted } from '#shared/content/profile/profile.ts';
import type { AttributeValue, Item, Processor } from '#shared/content/profile/provider.ts';
import { newRun, valueOfScript } from '../script/run-script.ts';
import type { ListRead } from './fetch-document.ts';
import { baseAt } from './link-base.ts';
import { LinkedDocuments } from './linked-documents.ts';
import { escaped, selectTexts, shaped, typed } from './values.ts';

// Few enough that their nodes stay in the processor's cache from one column to the next.
const ROWS_AT_ONCE = 200;

/** An item, and those of its attributes that are known so far. */
export class Row {
  readonly node: DocumentNode;
  readonly cells = new Map<string, readonly string[]>();
  /** Where an associated attribute's document came from, for links that are read out of it. */
  bases: Map<string, URL> | undefined;

  constructor(node: DocumentNode) {
    this.node = node;
  }
}

/** Works out attributes a column at a time, and only for the rows that are asked for. */
export class Table {
  readonly #attributes: ReadonlyMap<string, Attribute>;
  readonly #base: URL;
  readonly #read: ListRead;
  readonly #linked: LinkedDocuments;

  constructor(attributes: ReadonlyMap<string, Attribute>, base: URL, read: ListRead) {
    this.#attributes = attributes;
    this.#base = base;
    this.#read = read;
    this.#linked = new LinkedDocuments(read, base);
  }

  /** `raw` leaves out the profile's Escape, for values that are sent on and not shown. */
  async items(
    rows: readonly Row[],
    names: readonly string[] = [...this.#attributes.keys()],
    raw: boolean = false,
  ): Promise<Item[]> {
    const items: Item[] = [];
    for await (const block of blocksOf(rows)) {
      for (const name of names) await this.#fillBlock(name, block);
      for (const row of block) items.push(this.#item(row, names, raw ? undefined : escaped));
    }
    return items;
  }

  async fill(name: string, rows: readonly Row[]): Promise<void> {
    for await (const block of blocksOf(rows)) await this.#fillBlock(name, block);
  }

  async #fillBlock(name: string, rows: readonly Row[]): Promise<void> {
    const attribute = this.#attributes.get(name);
    const open = rows.filter(({ cells }) => !cells.has(name));
    if (attribute === undefined || open.length === 0) return;
    const dependencies = dependenciesOf(attribute, this.#attributes);
    for (const dependency of dependencies) await this.#fillBlock(dependency, open);
    const { source, processors } = attribute;
    if (source.kind === 'selected' && processors.length === 0) {
      for (const row of open) this.#settle(row, attribute, selectTexts(row.node, source.selector, attribute));
      return;
    }
    await Promise.all(open.map((row) => this.#fillCell(row, attribute, dependencies)));
  }

  async #fillCell(row: Row, attribute: Attribute, dependencies: readonly string[]): Promise<void> {
    const { name, processors } = attribute;
    try {
      let texts = await this.#texts(row, attribute, dependencies);
      for (const processor of processors)
        texts = await Promise.all(texts.map((text) => this.#process(processor, text, name)));
      this.#settle(row, attribute, texts);
    } catch (error) {
      // A list with gaps would be a wrong answer to what a second try can read in full.
      if (error instanceof SinkError && error.details.reason === 'limits.memory') throw error;
      // Not the unprocessed value: a processor may be there to hide it.
      this.#settle(row, attribute, []);
      this.#warn(name, error);
    }
  }

  async #process(processor: Processor | Scripted, value: string, attribute: string): Promise<string> {
    if (typeof processor === 'function') return String(await processor(value, { attribute }));
    return String((await this.#run(processor, { value, attribute })) ?? '');
  }

  async #texts(row: Row, attribute: Attribute, dependencies: readonly string[]): Promise<readonly string[]> {
    const { source } = attribute;
    switch (source.kind) {
      case 'selected':
        return selectTexts(row.node, source.selector, attribute);
      case 'constructed':
        return [fillAttributes(source.template, (name) => row.cells.get(name)?.join(', ') ?? '')];
      case 'associated':
        return this.#associated(row, attribute.name, source);
      case 'computed': {
        const { compute } = source;
        const item = this.#item(row, dependencies);
        const computed = typeof compute === 'function' ? await compute(item) : await this.#run(compute, item);
        return [computed ?? []].flat().map(String);
      }
    }
  }

  #run({ script }: Scripted, values: Item): Promise<AttributeValue> {
    const { needs, visitor } = this.#read;
    const parameters = Object.entries(values).map(([name, value]) => [name, [value ?? []].flat()]);
    return valueOfScript(script, Object.fromEntries(parameters), newRun({ needs, visitor }));
  }

  async #associated(
    row: Row,
    name: string,
    { link }: Extract<AttributeSource, { kind: 'associated' }>,
  ): Promise<string[]> {
    const links = row.cells.get(link)?.filter((text) => text.trim() !== '') ?? [];
    const source = this.#attributes.get(link)?.source;
    // A link that the profile puts together is its author's, and owes nothing to the document's xml:base.
    const node = source?.kind === 'selected' ? row.node.select(source.selector)[0] : undefined;
    const base = row.bases?.get(link) ?? baseAt(node, this.#base, this.#read);
    const documents = await Promise.all(links.map((each) => this.#linked.open(each, base)));
    const next = documents[0]?.bases.get(name);
    if (next) row.bases = (row.bases ?? new Map()).set(name, next);
    return documents.flatMap(({ texts }) => texts.get(name) ?? []);
  }

  #settle(row: Row, attribute: Attribute, texts: readonly string[]): void {
    const values = typed(texts, attribute, this.#read.warnings);
    row.cells.set(
      attribute.name,
      values.length > 0 || attribute.fallback === undefined ? values : [attribute.fallback],
    );
  }

  #item({ cells }: Row, names: readonly string[], finish?: typeof escaped): Item {
    return Object.fromEntries(
      names.map((name) => {
        const attribute = this.#attributes.get(name);
        const texts = cells.get(name) ?? [];
        return [name, attribute ? shaped(finish?.(texts, attribute) ?? texts, attribute) : null];
      }),
    );
  }

  #warn(name: string, error: unknown): void {
    const { warnings, needs, list } = this.#read;
    const warning = `${name} is missing for some items. ${error instanceof SinkError ? error.message : 'Its provider or processor failed.'}`;
    if (!warnings.has(warning) && !(error instanceof SinkError))
      needs.log.error({ list: list.name, attribute: name, failure: describeFailure(error) }, 'attribute failed');
    warnings.add(warning);
  }
}

async function* blocksOf(rows: readonly Row[]): AsyncGenerator<readonly Row[]> {
  for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
    yield rows.slice(start, start + ROWS_AT_ONCE);
    if (rows.length > ROWS_AT_ONCE) await giveWay();
  }
}
