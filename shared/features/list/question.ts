import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import { badParameter } from '#shared/base/result/errors.ts';
import type { Limits } from '#shared/base/settings/limits.ts';
import type { KeyPath } from '#shared/base/settings/report.ts';
import { reportBelow } from '#shared/base/settings/report.ts';
import type { YamlFile } from '#shared/base/settings/yaml-file.ts';
import type { BodyValues, Use } from '#shared/content/body/body.ts';
import { UnfitValue } from '#shared/content/body/body.ts';
import type { Body } from '#shared/content/body/compile.ts';
import { compileBody } from '#shared/content/body/compile.ts';
import { Filler } from '#shared/content/body/filler.ts';
import type { HeaderTemplates } from '#shared/content/body/headers.ts';
import { compileHeaders } from '#shared/content/body/headers.ts';
import { findTarget } from '#shared/io/target/match.ts';
import type { OutboundRequest } from '#shared/io/target/request.ts';
import type { Targets } from '#shared/io/target/target.ts';
import { fillReferences } from '#shared/io/target/url-template.ts';
import { withContentHeaders } from '#shared/sending/build/content-headers.ts';
import type { ListSettings } from './schema.ts';

/** What asks a target for a list, besides its URL. */
export interface Question {
  readonly method: ListSettings['method'];
  readonly headers: HeaderTemplates;
  readonly body?: Body;
  /** Their keys count from the list. */
  readonly uses: readonly Use[];
}

export type Asking = Pick<OutboundRequest, 'method' | 'headers' | 'body'>;

export function compileQuestion(
  { source, method, headers: written, body: settings }: ListSettings,
  file: YamlFile,
  at: KeyPath,
  { targets, limits }: { readonly targets: Targets; readonly limits: Limits },
): Question {
  const headers = compileHeaders(written, reportBelow([...at, 'headers'], file.report));
  if (settings && method === 'get') file.report([...at, 'body'], 'A body needs the method post, propfind or report.');
  const url = parseHttpUrl(fillReferences(source, () => '0'));
  const body =
    settings &&
    compileBody(settings, {
      json: () => file.verbatim([...at, 'body', 'json']),
      targetType: url && findTarget(targets.values(), url, method)?.settings.contentType,
      limits,
      report: reportBelow([...at, 'body'], file.report),
      warn: reportBelow([...at, 'body'], file.warn),
    });
  const below = (key: string, uses: readonly Use[] = []): Use[] =>
    uses.map((use) => ({ ...use, key: [key, ...use.key] }));
  const uses = [...below('headers', headers.uses), ...below('body', body?.uses)];
  for (const { key, role } of uses)
    if (role === 'rows' || role === 'file')
      file.report([...at, ...key], "A list's parameters are text, with no rows and no files.");
  return { method, headers, body, uses };
}

/** `valueFor` gives a parameter or a claim. */
export function ask({ method, headers, body }: Question, valueFor: (name: string) => string, limits: Limits): Asking {
  const valuesOf = (name: string): string[] => [valueFor(name)].filter((value) => value !== '');
  const values: BodyValues = {
    entriesOf: valuesOf,
    valuesOf,
    isVisible: () => true,
    formatOf: () => undefined,
    fieldOf: () => undefined,
    eachRow: () => [],
  };
  const filler = new Filler(limits);
  try {
    const content = body?.write(values, filler);
    const asked = headers.fill(values, filler);
    return { method, headers: content ? withContentHeaders(asked, content) : asked, body: content?.bytes };
  } catch (error) {
    throw error instanceof UnfitValue ? badParameter(`The parameter ${error.reference} is not of its type.`) : error;
  }
}
