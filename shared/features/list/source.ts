import { badParameter } from '#shared/base/result/errors.ts';
import type { ODataVersion } from '#shared/content/document/odata-moment.ts';
import { createMatcher } from '#shared/content/expression/pattern.ts';
import { requireClaim, USER, type User } from '#shared/io/identity/user.ts';
import {
  escapeValue,
  fillReferences,
  referencesIn,
  unfitReferences,
  untypedReferencesIn,
} from '#shared/io/target/url-template.ts';
import type { ListSettings } from './schema.ts';

/** The source's URL with the declared parameters escaped into it. A query parameter that comes out empty is left out. */
export function sourceUrl(
  { source, parameters }: Pick<ListSettings, 'source' | 'parameters'>,
  given: ReadonlyMap<string, string>,
  user?: User,
  odata: ODataVersion = false,
): URL {
  const valueFor = parameterValues({ parameters }, given, user);
  const matches = createMatcher();
  for (const [name, { required, pattern }] of Object.entries(parameters)) {
    const value = valueFor(name);
    if (value === '' && required) throw badParameter(`The parameter ${name} is missing.`);
    if (value !== '' && pattern && !matches(pattern, value))
      throw badParameter(`The parameter ${name} is not in the expected form.`);
  }
  const [path = '', query = ''] = source.trim().split(/\?(.*)/s);
  const [unfit] = unfitReferences({ path: path.split('/'), query: {} }, valueFor);
  if (unfit !== undefined) throw badParameter(`The parameter ${unfit} is missing, or cannot be part of a path.`);
  const [mistyped] = unfitReferences({ path: [], query: { query } }, valueFor);
  if (mistyped !== undefined) throw badParameter(`The parameter ${mistyped} is not of its type.`);

  const fill = (text: string): string => fillReferences(text, valueFor, escapeValue, odata);
  // A filter is never left out, since its other terms may be what keeps records from the visitor.
  const isEmpty = (pair: string): boolean => {
    const names = untypedReferencesIn(pair);
    return (
      names.length > 0 && names.length === referencesIn(pair).length && names.every((name) => valueFor(name) === '')
    );
  };
  const url = new URL(fill(path));
  url.search = query
    .split('&')
    .filter((pair) => !isEmpty(pair))
    .map(fill)
    .join('&');
  return url;
}

/** Gives a parameter as it was asked for, or its default, or a claim. */
export function parameterValues(
  { parameters }: Pick<ListSettings, 'parameters'>,
  given: ReadonlyMap<string, string>,
  user?: User,
): (name: string) => string {
  return (name) => {
    if (name.startsWith(USER)) return requireClaim(user, name).at(-1) ?? '';
    return given.get(name) || (parameters[name]?.default ?? '');
  };
}
