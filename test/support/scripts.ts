import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { startFlow } from './flows.ts';

// V8 shares a module's machine code between threads for as long as one holds it. Otherwise each test's first script
// would compile the engine again, and do so within its time limit.
globalThis[Symbol.for('compiled QuickJS')] ??= new WebAssembly.Module(
  readFileSync(createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm')),
);

/** A flow at /forms/flow. Each script is the body of its callService. By default the flow is one step that runs `main`. */
export async function startScripts(bodies, { form, scripts, config, files, ...rest } = {}) {
  const sources = Object.entries(bodies).map(([name, body]) => [
    `scripts/${name}.js`,
    `function callService(context) {\n${body}\n}`,
  ]);
  const flow = await startFlow(
    {
      fields: { a: {} },
      steps: [{ name: 's', script: { script: 'main', parameters: { a: 'a' } } }],
      result: { value: 's.value' },
      ...form,
    },
    {
      config: (target) => ({
        scripts: { folder: 'scripts', targets: ['shop'], ...scripts },
        ...(typeof config === 'function' ? config(target) : config),
      }),
      files: { ...Object.fromEntries(sources), ...files },
      ...rest,
    },
  );
  const value = async (fields, headers) => {
    const { json } = await flow.submit(fields, headers);
    return json.resultAttributeData.value ?? json.code;
  };
  return { ...flow, value, failures: () => flow.sink.log.filter(({ msg }) => msg === 'script failed') };
}

/** A body that gives the outcome of each expression as JSON, or "!" and the message where it throws. */
export const trying = (...expressions) =>
  `return { value: JSON.stringify([${expressions.map((each) => `() => ${each}`)}].map((run) => { try { return run(); } catch (error) { return '!' + error.message; } })) };`;
