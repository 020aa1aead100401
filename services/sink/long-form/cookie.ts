import { createHash } from 'node:crypto';
import { parse, serialize } from 'cookie';
import { DRAFT_HEADER } from '#shared/content/description/pages.ts';
import type { Draft } from '#shared/features/draft/draft.ts';
import { initialEntries } from '#shared/features/form/entries.ts';
import type { Form } from '#shared/features/form/form.ts';
import { cookieAttributes } from '../cookie-attributes.ts';
import type { Visit } from '../visit.ts';

// The id is never in a page's URL, which people share, and which goes into logs and Referer headers.
const COOKIE = /^v1\.([0-9a-f]{32})$/;

export function draftIdOf(visit: Visit, form: Form): string | undefined {
  const { cookie = '', [DRAFT_HEADER]: given } = visit.request.headers;
  if (typeof given === 'string') return given;
  return COOKIE.exec(parse(cookie)[nameOf(visit, form, visit.query)] ?? '')?.[1];
}

/** For as long as the browser stays open. */
export function rememberDraft(visit: Visit, form: Form, id: string, query: URLSearchParams = visit.query): void {
  const attributes = cookieAttributes(visit.sink.runtime.config.settings.cookie, visit.request);
  visit.response.append('Set-Cookie', serialize(nameOf(visit, form, query), `v1.${id}`, attributes));
}

/** Names a draft in a page, without giving it away. */
export function markOf({ id }: Draft): string {
  return createHash('sha256').update(`after ${id}`).digest('hex').slice(0, 16);
}

/** What the hidden fields say that the form is about, such as the record that it edits. */
export function subjectOf(form: Form, query: URLSearchParams): string {
  const hidden = [...initialEntries(form, query)].filter(([name]) => form.settings.fields[name]?.hidden);
  return JSON.stringify(hidden.map(([, values]) => values.filter((value) => value !== '')));
}

function nameOf({ sink }: Visit, form: Form, query: URLSearchParams): string {
  const digest = createHash('sha256')
    .update(`${form.name} ${subjectOf(form, query)}`)
    .digest('hex');
  return `${sink.runtime.config.settings.cookie.name}-draft-${digest.slice(0, 12)}`;
}
