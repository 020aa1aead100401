type Values = Readonly<Record<string, unknown>>;

/**
 * Gives a script Eximee's API, and returns what runs it. This function's own text is evaluated inside the sandbox, so
 * it can use nothing from outside itself. It is a convenience, not a guard: the host checks every call.
 */
export function installGlobals(host: (call: string) => string, parametersJson: string): (entry: unknown) => string {
  const { parse, stringify } = JSON;
  const parameters = new Map<string, string[]>(Object.entries(parse(parametersJson)));
  const ask = (name: string, ...values: unknown[]): unknown => {
    const reply: { value?: unknown; error?: string } = parse(host(stringify([name, values])));
    if (reply.error !== undefined) throw Object.assign(new Error(reply.error), { name: 'ApiError' });
    return reply.value ?? null;
  };
  const asking = (prefix: string, names: readonly string[]): Values =>
    Object.fromEntries(names.map((name) => [name, (...values: unknown[]) => ask(prefix + name, ...values)]));
  const withMethods = <Subject extends object>(subject: Subject, methods: Values): Subject =>
    Object.defineProperties(
      subject,
      Object.fromEntries(
        Object.entries(methods).flatMap(([name, value]) => (Object.hasOwn(subject, name) ? [] : [[name, { value }]])),
      ),
    );

  // Eximee's scripts get Java's lists and maps. These are arrays and objects that have those methods too.
  const list = <Item>(items: Item[]): Item[] =>
    withMethods(items, {
      get: (index: number) => items[index] ?? null,
      size: () => items.length,
      isEmpty: () => items.length === 0,
      contains: (item: Item) => items.includes(item),
      toString: () => `[${items.join(', ')}]`,
    });
  const map = (entries: readonly (readonly [string, unknown])[]): Values => {
    const members = new Map(entries);
    return withMethods(Object.fromEntries(entries), {
      get: (key: string) => members.get(key) ?? null,
      containsKey: (key: string) => members.has(key),
      keySet: () => list([...members.keys()]),
      size: () => members.size,
    });
  };
  const rowsOf = (output: unknown): Values[] =>
    list(
      [output ?? []]
        .flat()
        .map((row) => map(Object.entries(row).map(([key, value]) => [key, value === null ? null : String(value)]))),
    );

  const errorPage = (): Values => {
    const page: Record<string, unknown> = {};
    const setters = `body msg bodyTextContent redirectUrl styleName pageTitle pageTitleKey sidebarSlot1 sidebarSlot2
      sidebarSlot1TextContent sidebarSlot2TextContent retryButtonAvailable logobarTitle logobarTitleKey logobarDescription
      parameter cause redirectDelayInMillis businessFormIdentifier`.split(/\s+/);
    const set = (name: string, value: unknown): Values => {
      page[name] = value;
      return builder;
    };
    const builder: Values = {
      ...Object.fromEntries(setters.map((name) => [name, (value: unknown) => set(name, value)])),
      toJSON: () => page,
    };
    return builder;
  };

  const context = {
    ...asking('', ['getValue', 'setValue', 'getData', 'isVisible', 'throwBusinessException']),
    getFirstParameter: (name: string, fallback?: string) =>
      (fallback === undefined ? parameters.get(name)?.[0] : parameters.get(name)?.[0] || fallback) ?? null,
    getParameters: (name: string) => list([...(parameters.get(name) ?? [])]),
    getInputParameters: () => map(Array.from(parameters, ([name, values]) => [name, list([...values])])),
    callService: (name: string, input?: Values) => rowsOf(ask('run', name, input ?? {})),
    validate(name: string, input?: Values): Values {
      const errors = rowsOf(ask('run', name, input ?? {}));
      return { valid: errors.length === 0, errors, isValid: () => errors.length === 0, getErrors: () => errors };
    },
    getSecurityContext(): Values | null {
      const user = ask('user');
      return user === null ? null : { getCurrentUser: () => user };
    },
    getErrorPageDefinitionBuilder: errorPage,
    registry: () => asking('registry.', ['save', 'saveVersion', 'get', 'getVersion', 'delete']),
  };

  const textContent = (name: string): Values => {
    ask('text', name);
    return {
      language(tag: string): Values {
        const text = ask('text', name, tag);
        return { text: () => text };
      },
    };
  };
  const open = new WeakMap<object, string>();
  const log =
    (level: string) =>
    (template: unknown, ...values: unknown[]): unknown => {
      const shown = (value: unknown): string | null =>
        typeof value === 'object' && value !== null ? (open.get(value) ?? null) : null;
      return typeof template === 'string'
        ? ask('log', level, template, values.map(shown))
        : ask('log', level, '', [template, ...values].map(shown));
    };
  Object.assign(globalThis, {
    api: {
      config: { v1: asking('config.', ['get', 'getOrDefault']) },
      repository: { v1: { textContent } },
      rest: {
        v1: Object.fromEntries(
          ['get', 'post', 'put', 'patch', 'delete'].map((method) => [
            method,
            (...values: unknown[]) => ask('rest', method, ...values),
          ]),
        ),
      },
    },
    Logger: Object.fromEntries(['debug', 'info', 'warn', 'error'].map((level) => [level, log(level)])),
    nonsensitive(value: unknown): object {
      const mark = {};
      open.set(mark, String(value));
      return mark;
    },
  });

  return (entry) => {
    if (typeof entry !== 'function') throw new ReferenceError('There is no function callService(context).');
    const output: unknown = entry(context);
    if (output instanceof Promise)
      throw new ReferenceError('callService cannot be async. Every call of the API returns its result.');
    if (typeof output === 'function') throw new ReferenceError('The result is a function.');
    return stringify(output ?? [], (_key: string, value: unknown) => {
      // JSON would turn it into null.
      if (typeof value === 'number' && !Number.isFinite(value)) throw new ReferenceError(`The result holds ${value}.`);
      return typeof value === 'bigint' ? String(value) : value;
    });
  };
}
