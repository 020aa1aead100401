import { NAMESPACE } from '@xmldom/xmldom';
import { SinkError } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import { NodeBudget } from '#shared/content/document/budget.ts';
import type { Filling, ParsedDocument } from '#shared/content/document/document.ts';
import { placeholdersIn } from '#shared/content/document/placeholder.ts';
import { localName } from '#shared/content/document/xml/local-name.ts';
import { parseXml, type TreeElement, type TreeNode } from '#shared/content/document/xml/parse.ts';
import { escapeAttribute } from '#shared/content/document/xml/serialise.ts';
import { XSI } from '#shared/content/document/xml/soap.ts';
import { type Origin, type Outline, originsBelow } from '#shared/content/document/xsd/outline.ts';
import { type BoundOperation, bind, type Plan } from '../admit/admit.ts';
import type { SchemaCheck } from '../submission/submission.ts';
import { applyEdit, type Edit } from './edit.ts';
import { PostBudget } from './post-budget.ts';

/** Holds what was not added. */
const UNSENT = 'formsink-unsent';
/** Stand before an element that was removed, and before one that another post would remove. */
const REMOVED = 'formsink-removed';
const REMOVABLE = 'formsink-removable';
const MARK = /\ue000(\d+)\ue001/g;

/** Edits a fresh copy of the template again, with a mark in place of each value, and reads where the marks went. */
export function outlineOfTemplate(
  document: ParsedDocument,
  { profileIn }: Plan,
  edits: readonly Edit[],
  check: SchemaCheck,
  limits: Limits,
): Outline | undefined {
  const marker = new Marker(check);
  const due = edits.values();
  const budget = new PostBudget(limits);
  for (const { operation, isDue } of check.operations) {
    const edit = isDue ? due.next().value : undefined;
    try {
      applyEdit(
        document,
        marker.marked(edit ?? { operation: bind(operation, profileIn), fillings: [] }, isDue),
        budget,
      );
    } catch (error) {
      // What was not due need not fit, and an attribute can have no element before it.
      if (!(error instanceof SinkError)) throw error;
    }
  }
  const unlimited = new NodeBudget({ ...limits, depth: Infinity, nodes: Infinity });
  return marker.outlinesOf(parseXml(document.serialise(), { budget: unlimited }))[0];
}

class Marker {
  readonly #check: SchemaCheck;
  readonly #origins: Origin[] = [];

  constructor(check: SchemaCheck) {
    this.#check = check;
  }

  marked({ operation, fillings, template }: Edit, isDue: boolean): Edit {
    const { action, field, pinned, values } = operation;
    const asMarkup = (markup: string, instead: BoundOperation['action'] = action): Edit => ({
      operation: { ...operation, action: instead },
      fillings: [{ value: markup }],
    });
    if (action === 'remove') return asMarkup(`<${isDue ? REMOVED : REMOVABLE}/>`, 'addPredecessor');
    if (fillings.length > 0)
      return {
        operation,
        template,
        fillings: pinned ? fillings : fillings.map((each, row) => this.#filling(each, field, row)),
      };
    const mark = this.#mark(pinned ? undefined : this.#check.fieldOf(field), '');
    if (action === 'set') return asMarkup(mark);
    const written = operation.templateType === 'text' ? (operation.template ?? values.join('')) : '';
    const markup = placeholdersIn(written).reduce((text, name) => text.replace(`\${${name}}`, mark), written);
    return asMarkup(`<${UNSENT}>${markup}</${UNSENT}>`);
  }

  outlinesOf(nodes: readonly TreeNode[], wrapper?: TreeElement): Outline[] {
    let notes: string[] = [];
    return nodes.flatMap((node): Outline[] => {
      if (node.kind !== 'element') return [];
      if (node.name === UNSENT) return this.outlinesOf(node.children, node);
      notes.push(node.name);
      if (node.name === REMOVED || node.name === REMOVABLE) return [];
      const outline = this.#outline(node, wrapper, notes);
      notes = [];
      return [outline];
    });
  }

  #outline(element: TreeElement, wrapper: TreeElement | undefined, notes: readonly string[]): Outline {
    const typing = [...(wrapper?.attributes ?? []), ...element.attributes]
      .filter(({ name, uri }) => uri === NAMESPACE.XMLNS || (uri === XSI && name.endsWith(':type')))
      .map(({ name, value }) => [name, ` ${name}="${escapeAttribute(this.#unmarked(value))}"`] as const);
    const outline: Outline = {
      name: element.name,
      typing: [...new Map(typing).values()].join(''),
      isSent: wrapper === undefined && !notes.includes(REMOVED),
      varies: true,
      repeats: true,
      text: element.children.flatMap((child) => (child.kind === 'element' ? [] : this.#originsIn(child.text))),
      attributes: new Map(element.attributes.map((each) => [localName(each.name), this.#originsIn(each.value)])),
      children: this.outlinesOf(element.children),
    };
    // Whether a value was set or added no longer shows, so any element with one is taken to come and go.
    const hasValues = originsBelow(outline).length > 0;
    return { ...outline, varies: hasValues || notes.includes(REMOVABLE), repeats: hasValues };
  }

  #filling({ value, filename, contentType, cells }: Filling, reference: string, row: number): Filling {
    const mark = (text: string, column?: string): string =>
      this.#mark(this.#check.fieldOf(reference, column === undefined ? undefined : { row, column }), text);
    return {
      value: mark(value),
      filename: filename === undefined ? undefined : mark(filename),
      contentType: contentType === undefined ? undefined : mark(contentType),
      cells: cells && new Map(Array.from(cells, ([column, text]) => [column, mark(text, column)])),
    };
  }

  #mark(field: string | undefined, value: string): string {
    return `\ue000${this.#origins.push({ field, value }) - 1}\ue001`;
  }

  #originsIn(text: string): Origin[] {
    return [...text.matchAll(MARK)].flatMap(([, index]) => this.#origins[Number(index)] ?? []);
  }

  #unmarked(text: string): string {
    return text.replace(MARK, (_: string, index: string) => this.#origins[Number(index)]?.value ?? '');
  }
}
