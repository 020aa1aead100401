import type { RequestHandler } from 'express';
import { SinkError } from '#shared/base/result/errors.ts';
import type { EmbeddedForm } from '#shared/content/description/description.ts';
import { PAGE_FIELD } from '#shared/content/description/pages.ts';
import { textsOf } from '#shared/content/validation/form-check.ts';
import { initialEntries } from '#shared/features/form/entries.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import { isLong } from '#shared/features/form/pages.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import type { OpenedRecord } from '#shared/features/prefill/open-record.ts';
import { openRecord } from '#shared/features/prefill/open-record.ts';
import { embedded, sendScreen } from '../long-form/answer.ts';
import { openScreen } from '../long-form/show.ts';
import type { FormView } from '../pages/form-markup.ts';
import { formMarkup } from '../pages/form-markup.ts';
import { formPage } from '../pages/form-page.ts';
import { sendJson } from '../send.ts';
import type { Sink } from '../sink.ts';
import { limitedRoute, type Visit } from '../visit.ts';
import { freshView } from './form-view.ts';

/** The page, or for a caller that prefers JSON, the description that the browser element works from. */
export function formPageRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async (visit) => {
    const declared = findForm(visit);
    await visit.requireAccess(declared.settings.access);
    const wantsJson = visit.request.accepts(['html', 'json']) === 'json';
    const screen = isLong(declared.settings) ? await openScreen(visit, declared) : undefined;
    if (screen && !wantsJson) return sendScreen(visit, 200, screen);
    // Only the first request can be for an author's own markup, which needs the tokens and values below.
    if (screen && visit.query.has(PAGE_FIELD)) return sendJson(visit.response, 200, embedded(screen, visit));
    const language = visit.language(declared.languages);
    const translated = inLanguage(declared, language);
    // A screen has its options already, and tokens and values need none.
    const form = screen ? translated : await withListedOptions(translated, sink.runtime, visit.visitor, language);
    const record =
      form.prefill &&
      (await openRecord(form, form.prefill, initialEntries(form, visit.query), sink.runtime, visit.visitor));
    const view = freshView(form, visit, record);
    if (!wantsJson) return visit.sendPage(200, formPage(view, visit));
    const shown = screen
      ? embedded(screen, visit)
      : { ...view.description, html: formMarkup(view, visit.idPrefix).markup };
    sendJson(visit.response, 200, {
      ...shown,
      tokens: view.tokens,
      values: record && valuesOf(view, record),
    } satisfies EmbeddedForm);
  });
}

export function challengeRoute(sink: Sink): RequestHandler {
  return limitedRoute(sink, async (visit) => {
    if (!findForm(visit).settings.spam.proofOfWork) throw new SinkError('not_found', 'This form has no proof of work.');
    const { issueChallenge } = await import('#shared/features/spam/proof-of-work.ts');
    sendJson(visit.response, 200, await issueChallenge(sink.runtime.keyring.keys('spam')));
  });
}

export function findForm({ sink, request }: Visit): NamedForm {
  const form = sink.runtime.config.forms.get(String(request.params.name));
  if (!form?.settings.public) throw new SinkError('not_found', 'There is no form of this name.');
  return form;
}

/** The record's values, and the hidden fields that name it. */
function valuesOf({ description, entries }: FormView, record: OpenedRecord): EmbeddedForm['values'] {
  const hidden = description.fields
    .filter((field) => field.hidden)
    .map(({ rules: { name } }) => [name, textsOf(entries.get(name) ?? [])]);
  return Object.fromEntries([...hidden, ...record.values]);
}
