import type { FieldRules } from '#shared/content/validation/rules.ts';
import type { RequestModel } from '../model.ts';
import { type Field, isCheckbox } from '../plan/outline.ts';
import { sampleEntries } from './entries.ts';
import { type Content, Remarked, unlessEmpty, yamlText } from './yaml.ts';

const HEADING = "`formsink test` runs these without the network. `reply` plays the service's part.";

export function testFile(
  { method, path, body, reply: { example } }: RequestModel,
  fields: readonly Field[],
  rules: readonly FieldRules[],
): { text: string; unknown: readonly string[] } {
  const required = fields.filter(
    (field) => field.required === true && field.visible === undefined && !isCheckbox(field),
  );
  const others = fields.filter((field) => !required.includes(field));
  const plainest = others.find(({ input, visible }) => input.kind === 'value' && visible === undefined) ?? others[0];
  // Without a pair, a form body would be no body at all.
  const outside = body?.kind === 'form' ? path.flat().filter((piece) => typeof piece !== 'string').length : 0;
  // Where nothing is required, one field still shows that a value goes out.
  const { values, unknown } = sampleEntries(fields, rules, (field) => required.length <= outside && field === plainest);
  const sends: Content = {
    name: 'sends what is required',
    fields: values,
    request: { method },
    reply: example && { status: example.status, body: example.body },
    result: { status: 'success', resultAttributeData: unlessEmpty(example?.values) },
  };
  const refuses: Content = {
    name: 'sends nothing if the form is empty',
    request: 'none',
    result: { code: 'validation_failed' },
  };
  const cases = required.length > 0 ? [sends, new Remarked(refuses, undefined, 1)] : [sends];
  return { text: yamlText(cases, [HEADING], 2), unknown };
}
