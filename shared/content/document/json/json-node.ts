import type { NodeBudget } from '../budget.ts';
import { type DocumentNode, EditError, type Fragment, type Placement, type Selector } from '../document.ts';
import { DoubledError } from './doubled.ts';
import { instantiate } from './fragment.ts';
import { Doubled, type JsonValue } from './parse.ts';
import { type Step, stepsOf } from './selection.ts';
import { serialiseJson, textOf } from './serialise.ts';
import { typedLike } from './typed-value.ts';

type Slot =
  | { readonly array: JsonValue[]; readonly index: number }
  | { readonly object: Map<string, JsonValue>; readonly name: string };

/** A place in a JSON document. The root is the one element of an array that stands for the document. */
export class JsonNode implements DocumentNode {
  readonly #slot: Slot;
  readonly #depth: number;
  readonly #budget: NodeBudget;

  constructor(slot: Slot, depth: number, budget: NodeBudget) {
    this.#slot = slot;
    this.#depth = depth;
    this.#budget = budget;
  }

  select(selector: Selector): JsonNode[] {
    return (stepsOf(selector) ?? []).reduce(
      (nodes: JsonNode[], step) => nodes.flatMap((node) => node.#step(step) ?? []),
      [this],
    );
  }

  values(): JsonNode[] {
    const value = this.#value;
    const nodes = Array.isArray(value) ? value.map((_, index) => this.#child({ array: value, index })) : [this];
    return nodes.filter((node) => node.#value !== null);
  }

  members(): Map<string, JsonNode> | undefined {
    const object = this.#value;
    if (!(object instanceof Map)) return undefined;
    return new Map(Array.from(object.keys(), (name) => [name, this.#child({ object, name })]));
  }

  isBlank(): boolean {
    const value = this.#value;
    return Array.isArray(value) ? value.length === 0 : value === null || value === false || value === '';
  }

  text(): string | undefined {
    return this.#value === null ? undefined : textOf(this.#value);
  }

  markup(): string {
    return serialiseJson(this.#value);
  }

  xmlBases(): string[] {
    return [];
  }

  setText(text: string): void {
    this.#replace(typedLike(this.#value, text));
  }

  isList(): boolean {
    return Array.isArray(this.#value);
  }

  setTexts(texts: readonly string[]): void {
    const [sample = ''] = Array.isArray(this.#value) ? this.#value : [];
    this.#budget.spend(texts.length);
    this.#replace(texts.map((text) => typedLike(sample, text)));
  }

  clear(): void {
    if (typeof this.#value === 'string') this.#replace('');
    else this.#replace(Array.isArray(this.#value) ? [] : null);
  }

  setContent(fragment: Fragment): void {
    for (const value of instantiate(fragment, this.#depth, this.#budget)) this.#replace(value);
  }

  insert(placement: Placement, fragments: readonly Fragment[]): void {
    const slot = this.#slot;
    const around = 'array' in slot && this.#depth > 0 ? slot.array : undefined;
    const array = placement === 'child' ? this.#value : around;
    if (!Array.isArray(array))
      throw new EditError(
        placement === 'child' ? 'does not select an array' : 'does not select an element of an array',
      );
    const depth = this.#depth + (placement === 'child' ? 1 : 0);
    const values = fragments.flatMap((fragment) => instantiate(fragment, depth, this.#budget));
    const index =
      placement === 'child' || !('index' in slot) ? array.length : slot.index + (placement === 'after' ? 1 : 0);
    for (const value of [...values, ...array.splice(index)]) array.push(value);
  }

  remove(): void {
    if (this.#depth === 0) throw new EditError('selects the root, which cannot be removed');
    if ('array' in this.#slot) this.#slot.array.splice(this.#slot.index, 1);
    else this.#slot.object.delete(this.#slot.name);
  }

  get #value(): JsonValue {
    return (
      ('array' in this.#slot ? this.#slot.array[this.#slot.index] : memberOf(this.#slot.object, this.#slot.name)) ??
      null
    );
  }

  #replace(value: JsonValue): void {
    if ('array' in this.#slot) this.#slot.array[this.#slot.index] = value;
    else this.#slot.object.set(this.#slot.name, value);
  }

  #step(step: Step): JsonNode | undefined {
    const value = this.#value;
    if (step.kind === 'member')
      return value instanceof Map && value.has(step.name) ? this.#child({ object: value, name: step.name }) : undefined;
    if (!Array.isArray(value)) return undefined;
    const index =
      step.kind === 'index' ? step.index : value.findIndex((element) => hasMember(element, step.name, step.value));
    return index >= 0 && index < value.length ? this.#child({ array: value, index }) : undefined;
  }

  #child(slot: Slot): JsonNode {
    return new JsonNode(slot, this.#depth + 1, this.#budget);
  }
}

function hasMember(element: JsonValue, name: string, text: string): boolean {
  const member = element instanceof Map ? memberOf(element, name) : undefined;
  return member !== undefined && textOf(member) === text;
}

/** To pick one of two values could turn a refusal into a success. */
function memberOf(object: ReadonlyMap<string, JsonValue>, name: string): JsonValue | undefined {
  const member = object.get(name);
  if (!(member instanceof Doubled)) return member;
  if (new Set(member.values.map((value) => serialiseJson(value))).size > 1) throw new DoubledError(name);
  return member.values[0];
}
