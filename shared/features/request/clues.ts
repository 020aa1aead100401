import type { FieldPlace } from '#shared/content/body/body.ts';
import { jsonFormat } from '#shared/content/document/json/json-format.ts';
import type { Profiles } from '#shared/content/profile/profile.ts';
import type { FieldClues } from '#shared/content/reply/field-finder.ts';
import { segmentsOf } from '#shared/content/reply/field-finder.ts';
import { parseCell } from '#shared/content/validation/rows.ts';
import { rulesOf } from '#shared/content/validation/rules.ts';
import { labelsOf } from '../form/describe.ts';
import type { Scope } from '../form/scope.ts';
import type { FormRequest } from './request.ts';

/** What the target's messages can know this request's fields by. `places` are those in its body. */
export function cluesOf(
  scope: Scope,
  request: FormRequest,
  places: readonly FieldPlace[],
  profiles: Profiles,
): FieldClues {
  const { form } = scope;
  const sent = [...places, ...placesInTemplate(scope, request, profiles)].filter(({ field }) =>
    rulesOf(form.rules, field),
  );
  // A cell's label tells its row only where just one row was sent.
  const rows = new Set(sent.map(({ field }) => parseCell(field)?.row).filter((row) => row !== undefined));
  const cells = rows.size === 1 ? sent.map(({ field }) => field).filter((field) => parseCell(field)) : [];
  const fields = new Set([...cells, ...form.rules.keys()]);
  return { places: sent, labels: Array.from(fields, (field) => [field, labelsOf(form, field)]) };
}

/** The clues without any row's, for several requests that share one answer. */
export function withoutCells({ places, labels }: FieldClues): FieldClues {
  return {
    places: places.filter(({ field }) => !parseCell(field)),
    labels: labels.filter(([field]) => !parseCell(field)),
  };
}

function placesInTemplate(scope: Scope, { operations, profile = '' }: FormRequest, profiles: Profiles): FieldPlace[] {
  const { attributes, format } = profiles.get(profile) ?? {};
  return operations.flatMap(({ attribute, field: reference = '' }) => {
    const field = scope.fieldOf(reference);
    const source = attributes?.get(attribute)?.source;
    if (field === undefined || source?.kind !== 'selected') return [];
    const { expression } = source.selector;
    return [{ field, path: format === jsonFormat ? segmentsOf(expression) : namesInXPath(expression) }];
  });
}

function namesInXPath(expression: string): string[] {
  return expression
    .replace(/\[[^\]]*\]/g, '')
    .split('/')
    .map((step) => step.replace(/^.*[:@]/, ''))
    .filter((name) => /^[\p{L}_][^()]*$/u.test(name));
}
