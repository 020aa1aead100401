
export type JavaList<Item> = Item[] & {
  get(index: number): Item | null;
  size(): number;
  isEmpty(): boolean;
  contains(item: Item): boolean;
};
export type JavaMap<Value> = Record<string, Value> & {
  get(key: string): Value | null;
  containsKey(key: string): boolean;
  keySet(): JavaList<string>;
  size(): number;
};
export type ScriptScalar = string | number | boolean;
export type ScriptInput = Record<string, ScriptScalar | ScriptScalar[]>;
export type ScriptRows = JavaList<JavaMap<string | null>>;

export interface ScriptContext {
  /** Null if it is missing. */
  getFirstParameter(name: string): string | null;
  getFirstParameter(name: string, defaultIfEmpty: string): string;
  getParameters(name: string): JavaList<string>;
  getInputParameters(): JavaMap<JavaList<string>>;
  /** A field, a cell such as `lines.row0.sku`, a computed value, a claim or a step's value. Empty text if it has none. */
  getValue(id: string): string;
  /** Changes a field or a computed value for all that follows. The field's rules are not applied again. */
  setValue(id: string, value: ScriptScalar | null): void;
  /** For a choice, `label` and `description` are the chosen option's. `fileNames` is a JSON array. */
  getData(id: string, attribute: 'label' | 'description' | 'value' | 'fileNames' | 'rowCount'): string | null;
  /** Text, so compare it: both are truthy. */
  isVisible(id: string): 'true' | 'false';
  callService(script: string, input?: ScriptInput): ScriptRows;
  validate(
    script: string,
    input?: ScriptInput,
  ): { valid: boolean; errors: ScriptRows; isValid(): boolean; getErrors(): ScriptRows };
  /** Null unless the form or list has `access`. */
  getSecurityContext(): { getCurrentUser(): ScriptUser } | null;
  getErrorPageDefinitionBuilder(): ErrorPageBuilder;
  /** Ends the run, even if the exception is caught. */
  throwBusinessException(page: ErrorPageBuilder | string): never;
  registry(): ScriptRegistry;
}

export interface ScriptUser {
  id: 'current';
  username: string;
  firstName?: string;
  lastName?: string;
  roles: { name: string }[];
  claims: Record<string, unknown>;
}

export interface ErrorPageBuilder {
  body(message: string): ErrorPageBuilder;
  /** The name of a text in `scripts.texts`. */
  bodyTextContent(name: string): ErrorPageBuilder;
  /** The message, if there is no body. */
  msg(message: string): ErrorPageBuilder;
  /** A path, or a URL on a site in `origins`. */
  redirectUrl(url: string): ErrorPageBuilder;
}

export interface ScriptRegistry {
  get(namespace: string, id: ScriptScalar): unknown;
  /** An entry that is not there has null data, and a version with which it can be created once. */
  getVersion(namespace: string, id: ScriptScalar): { data: unknown; version: string };
  /** Gives the new version. */
  save(namespace: string, id: ScriptScalar, data: unknown): string;
  /** Throws if the entry is at another version. Without a version it is `save`. */
  saveVersion(namespace: string, id: ScriptScalar, data: unknown, version?: string | null): string;
  delete(namespace: string, id: ScriptScalar): void;
}

/** It throws if no answer comes. Any status is an answer. A JSON body is parsed. */
export type RestCall = (
  target: string,
  place?: { pathParams?: ScriptScalar[]; queryParams?: ScriptInput },
  headers?: Record<string, ScriptScalar>,
  body?: unknown,
) => { status: number; ok: boolean; headers: Record<string, string>; body: unknown };

export declare const api: {
  config: { v1: { get(key: string): string; getOrDefault(key: string, fallback: string): string } };
  repository: { v1: { textContent(name: string, version?: string): { language(tag: string): { text(): string } } } };
  rest: { v1: Record<'get' | 'post' | 'put' | 'patch' | 'delete', RestCall> };
};

/** Each `{}` takes a value, which is masked unless it is `nonsensitive`. */
export declare const Logger: Record<'debug' | 'info' | 'warn' | 'error', (template: unknown, ...values: unknown[]) => void>;
export declare function nonsensitive(value: unknown): object;
