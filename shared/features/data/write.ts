import { inTurn } from '#shared/base/collections/in-turn.ts';
import { SinkError, validationFailed } from '#shared/base/result/errors.ts';
import { errorResult, type Result } from '#shared/base/result/result.ts';
import { parseMediaType } from '#shared/base/text/media-type.ts';
import { asMoment, dateTimeFromOData, fromOData } from '#shared/content/document/odata-moment.ts';
import { requireLegalCharacters } from '#shared/content/post/legal-characters.ts';
import { type PostedField, type PostedForm, requireReadable } from '#shared/content/post/posted-form.ts';
import type { Item } from '#shared/content/profile/provider.ts';
import { withLogonOf } from '#shared/io/odata/sap-logon.ts';
import { isUsableEtag } from '#shared/io/target/etag.ts';
import type { HeaderMap, OutboundRequest } from '#shared/io/target/request.ts';
import { admit } from '#shared/sending/admit/admit.ts';
import { buildRequest } from '#shared/sending/build/build.ts';
import { attempt } from '#shared/sending/delivery/attempt.ts';
import type { Operation } from '#shared/sending/submission/submission.ts';
import { asTyped } from '../form/entries.ts';
import type { Form } from '../form/form.ts';
import { inLanguage } from '../form/in-language.ts';
import { validateForm } from '../form/validate-form.ts';
import { sourceUrl } from '../list/source.ts';
import { claimedValues, type Lookup, lookUp, noSuchRecord, type RecordRequest } from './records.ts';
import { namesVersion } from './version.ts';

const LOADED = 'record';
const MIDNIGHT = /^\d{4}-\d\d-\d\dT00:00:00(\.0+)?Z?$/;

/** The caller's If-Match and If-None-Match. */
export interface Preconditions {
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;
}

export interface Written {
  readonly result: Result;
  readonly inserted?: boolean;
}

/** Writes to one record run one after another, so that each is checked against what the one before has left. */
export function inTurnForRecord({ page, id }: RecordRequest, write: () => Promise<Written>): Promise<Written> {
  return inTurn(`data ${page.name}/${id}`, write);
}

export async function deleteRecord(request: RecordRequest, preconditions: Preconditions): Promise<Written> {
  const lookup = await lookUp(request);
  requireCurrent(lookup, preconditions);
  if (lookup.found === undefined) throw noSuchRecord();
  const { source, url } = lookup;
  return { result: await send({ target: source.target, method: 'delete', url, headers: guardOf(lookup) }, request) };
}

/** Loads the record, merges the given attributes into it, and saves it. */
export async function saveRecord(
  request: RecordRequest,
  sent: PostedForm,
  preconditions: Preconditions,
  language: string,
): Promise<Written> {
  const { page, id, needs, visitor } = request;
  const { settings } = page;
  const form = inLanguage(page.form, language);
  requireReadable(sent, () => true);
  const posted = { ...sent, fields: sent.fields.map((field) => asEntered(field, form)) };
  const given = new Set(posted.fields.map(({ name }) => name));
  validateForm(lenient(form), posted, language);

  const lookup = await lookUp(request);
  requireCurrent(lookup, preconditions);
  const { source, found } = lookup;
  const insert = found ? undefined : settings.insert;
  if (!found && !insert) throw noSuchRecord();
  const fixed = claimedValues(page, visitor);
  if (insert?.id !== undefined) fixed.set(insert.id, id);
  refuseReadOnly(posted, form, found ? await found.item() : Object.fromEntries(fixed));
  const stored = (await found?.item({ raw: true, attributes: [...form.rules.keys()] })) ?? {};
  const kept = Object.entries(stored).flatMap(([name, value]): PostedField[] =>
    given.has(name) || typeof value !== 'string'
      ? []
      : [{ name, value: asTyped(storedText(value, name, form), form.rules.get(name)) }],
  );
  const merged = validateForm(form, { ...posted, fields: [...kept, ...posted.fields] }, language);

  const changed = [...given].filter((name) => form.rules.has(name) && merged.isVisible(name));
  const values = [...changed.map((name) => [name, merged.textOf(name)] as const), ...(insert ? fixed : [])];
  requireLegalCharacters(values.map(([name, value]) => ({ name, value })));
  const posts = insert?.method === 'post';
  const url = posts
    ? withLogonOf(
        lookup.url,
        sourceUrl({ source: settings.source.replace(/\?.*/s, ''), parameters: {} }, new Map(), visitor.user),
      )
    : lookup.url;
  const plan = admit(
    {
      trusted: true,
      target: source.target,
      method: posts ? 'post' : 'put',
      url,
      resultHeaders: [],
      passback: {},
      template: insert?.template ?? `${LOADED}:`,
      profileIn: source.profile.name,
      profileOut: source.profile.name,
      operations: values.map(([name, value]) => setting(name, value, form)),
    },
    needs,
  );

  const loaded = found && {
    bytes: found.reply.body,
    charset: parseMediaType(found.reply.headers['content-type']).charset,
  };
  const resolvers = loaded ? new Map([[LOADED, async () => loaded]]) : needs.resolvers;
  const built = await buildRequest(plan, { limits: needs.limits, resolvers }, visitor).catch((error: unknown) => {
    // A record can be fit to read and not to write back, as with a member that comes twice.
    if (!loaded || !(error instanceof SinkError) || error.code !== 'bad_document') throw error;
    throw new SinkError('target_failed', error.message.replace('The template', "The target's record"));
  });
  const guard = posts ? {} : guardOf(lookup);
  return { result: await send({ ...built, headers: { ...built.headers, ...guard } }, request), inserted: !found };
}

// Before the merge nothing is missing yet, and no condition can be judged.
function lenient(form: Form): Form {
  return {
    ...form,
    rules: new Map(Array.from(form.rules, ([name, rules]) => [name, { ...rules, required: false, visible: true }])),
  };
}

function requireCurrent({ found }: Lookup, { ifMatch, ifNoneMatch }: Preconditions): void {
  const matches = (header: string): boolean => found !== undefined && namesVersion(header, found.reply);
  if (ifMatch !== undefined && !matches(ifMatch))
    throw found === undefined
      ? new SinkError('precondition_failed', 'There is no such record to match If-Match.')
      : stale();
  if (ifNoneMatch !== undefined && matches(ifNoneMatch))
    throw new SinkError('precondition_failed', 'The record exists already, which If-None-Match rules out.');
}

// What was read may be sent back whole. A change that would be dropped must not look saved.
function refuseReadOnly({ fields }: PostedForm, { rules }: Form, current: Item): void {
  const refused = fields.filter(
    ({ name, value }) =>
      !rules.has(name) && ![current[name] === null ? '' : current[name]].flat().some((text) => text === value),
  );
  const errors = Array.from(new Set(refused.map(({ name }) => name)), (field) => ({
    field,
    code: 'readOnly',
    message: 'This cannot be changed.',
  }));
  if (errors.length > 0) throw validationFailed(errors);
}

// A profile gives a date with its time.
function storedText(value: string, name: string, { rules }: Form): string {
  const format = rules.get(name)?.format;
  if (format?.kind === 'dateTime') return dateTimeFromOData(value, format.timeZone);
  const moment = asMoment(format?.kind);
  if (moment === undefined) return value;
  return moment === 'date' ? fromOData(value).replace(/T.*/, '') : fromOData(value);
}

// What was read may be sent back as it came. A date with a time of day stays, and is refused: saving would lose that.
function asEntered(field: PostedField, form: Form): PostedField {
  const { name, value } = field;
  const rules = form.rules.get(name);
  if (typeof value !== 'string' || asMoment(rules?.format.kind) === undefined) return field;
  const isAsRead = rules?.format.kind === 'date' ? MIDNIGHT.test(fromOData(value)) : fromOData(value) !== value;
  return isAsRead ? { ...field, value: asTyped(storedText(value, name, form), rules) } : field;
}

function setting(attribute: string, value: string, { rules }: Form): Operation {
  return {
    action: 'set',
    attribute,
    field: attribute,
    values: [value],
    pinned: false,
    optional: true,
    valueType: 'text',
    valueEncoding: 'text',
    templateType: 'text',
    moment: asMoment(rules.get(attribute)?.format.kind),
  };
}

function guardOf({ found, source }: Lookup): HeaderMap {
  if (found === undefined) return { 'if-none-match': '*' };
  const { etag } = found.reply.headers;
  return isUsableEtag(etag, source.target) ? { 'if-match': etag } : {};
}

async function send(outbound: OutboundRequest, { needs, visitor }: RecordRequest): Promise<Result> {
  const { result, error } = await attempt(outbound, { reads: [], resultHeaders: [], passback: {} }, needs, visitor);
  if (error) throw error;
  return result.httpStatusCode === 412 ? errorResult(stale()) : result;
}

function stale(): SinkError {
  return new SinkError('precondition_failed', 'The record has changed since it was read. Read it again.');
}
