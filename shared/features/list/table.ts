import { SinkError } from '#shared/base/result/errors.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import type { DocumentNode } from '#shared/content/document/document.ts';
import { dependenciesOf, fillAttributes } from '#shared/content/profile/dependencies.ts';
import type { Attribute, AttributeSource, Scripted } from '#shared/content/profile/profile.ts';
import type { AttributeValue, Item } from '#shared/content/profile/provider.ts';
import { newRun, valueOfScript } from '../script/run-script.ts';
import type { Reading } from './fetch-document.ts';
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
  readonly #reading: Reading;
  readonly #linked: LinkedDocuments;

  constructor(attributes: ReadonlyMap<string, Attribute>, base: URL, reading: Reading) {
    this.#attributes = attributes;
    this.#base = base;
    this.#reading = reading;
    this.#linked = new LinkedDocuments(reading);
  }

  /** `raw` leaves out the profile's Escape, for values that are sent on and not shown. */
  async items(
    rows: readonly Row[],
    names: readonly string[] = [...this.#attributes.keys()],
    raw: boolean = false,
  ): Promise<Item[]> {
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      const block = rows.slice(start, start + ROWS_AT_ONCE);
      for (const name of names) await this.fill(name, block);
    }
    return rows.map((row) => this.#item(row, names, raw ? undefined : escaped));
  }

  async fill(name: string, rows: readonly Row[]): Promise<void> {
    const attribute = this.#attributes.get(name);
    const open = rows.filter(({ cells }) => !cells.has(name));
    if (attribute === undefined || open.length === 0) return;
    const needs = dependenciesOf(attribute, this.#attributes);
    for (const need of needs) await this.fill(need, open);
    const { source, processors } = attribute;
    if (source.kind === 'selected' && processors.length === 0) {
      for (const row of open) this.#settle(row, attribute, selectTexts(row.node, source.selector, attribute));
      return;
    }
    await Promise.all(open.map((row) => this.#fillCell(row, attribute, needs)));
  }

  async #fillCell(row: Row, attribute: Attribute, needs: readonly string[]): Promise<void> {
    const { name, processors } = attribute;
    try {
      let texts = await this.#texts(row, attribute, needs);
      for (const process of processors)
        texts = await Promise.all(
          texts.map(async (text) =>
            String(
              await (typeof process === 'function'
                ? process(text, { attribute: name })
                : this.#run(process, { value: text, attribute: name }).then((value) => value ?? '')),
            ),
          ),
        );
      this.#settle(row, attribute, texts);
    } catch (error) {
      // Not the unprocessed value: a processor may be there to hide it.
      this.#settle(row, attribute, []);
      this.#warn(name, error);
    }
  }

  async #texts(row: Row, attribute: Attribute, needs: readonly string[]): Promise<readonly string[]> {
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
        const item = this.#item(row, needs);
        return [(await (typeof compute === 'function' ? compute(item) : this.#run(compute, item))) ?? []]
          .flat()
          .map(String);
      }
    }
  }

  #run({ script }: Scripted, values: Item): Promise<AttributeValue> {
    const { runtime, visitor } = this.#reading;
    const parameters = Object.entries(values).map(([name, value]) => [name, [value ?? []].flat()]);
    return valueOfScript(script, Object.fromEntries(parameters), newRun({ runtime, visitor }));
  }

  async #associated(
    row: Row,
    name: string,
    { link }: Extract<AttributeSource, { kind: 'associated' }>,
  ): Promise<string[]> {
    const links = row.cells.get(link)?.filter((text) => text.trim() !== '') ?? [];
    const documents = await Promise.all(
      links.map((each) => this.#linked.open(each, row.bases?.get(link) ?? this.#base)),
    );
    if (documents[0]) row.bases = (row.bases ?? new Map()).set(name, documents[0].base);
    return documents.flatMap(({ texts }) => texts.get(name) ?? []);
  }

  #settle(row: Row, attribute: Attribute, texts: readonly string[]): void {
    const values = typed(texts, attribute, this.#reading.warnings);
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
    const { warnings, runtime, list } = this.#reading;
    const warning = `${name} is missing for some items. ${error instanceof SinkError ? error.message : 'Its provider or processor failed.'}`;
    if (!warnings.has(warning) && !(error instanceof SinkError))
      runtime.log.error({ list: list.name, attribute: name, failure: describeFailure(error) }, 'attribute failed');
    warnings.add(warning);
  }
}
