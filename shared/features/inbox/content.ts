import type { FieldDescription } from '#shared/content/description/description.ts';
import type { FieldValue, Upload } from '#shared/content/post/posted-form.ts';
import { textsOf } from '#shared/content/validation/form-check.ts';
import { takesSeveral } from '#shared/content/validation/rules.ts';
import type { User } from '#shared/io/identity/user.ts';
import { claimOf } from '#shared/io/identity/user.ts';
import type { NamedTexts } from '#shared/sending/delivery/kept-post.ts';
import type { AcceptedPost } from '../flow/accepted-post.ts';
import { isPassword, MASK } from '../form/answers.ts';
import { describeForm } from '../form/describe.ts';
import type { LabelledAnswer } from '../form/labelled-answers.ts';
import { labelledAnswers, uploadsOf } from '../form/labelled-answers.ts';
import type { Scope } from '../form/scope.ts';

/** Longer texts are stored once, however often they stand in the content. */
const LONGEST_REPEATED = 200;

type Texts = string | readonly string[];

/** A field's value as it is sent on: a list where it takes several, and for a repeating group its rows. */
type KeptValue = Texts | readonly Readonly<Record<string, Texts>>[];

/** A file's bytes lie beside the content, under its number. */
interface KeptFile extends Omit<Upload, 'bytes'> {
  readonly field: string;
}

/** What a submission says. It does not change when its form does. */
export interface SubmissionContent {
  readonly version: 1;
  /** The visitor's, in which the entries were typed. */
  readonly language: string;
  /** As they were typed, for sending them again. */
  readonly entries: NamedTexts;
  /** With computed values. A file stands as its name, and a password is masked. */
  readonly fields: Readonly<Record<string, KeptValue>>;
  readonly answers: readonly LabelledAnswer[];
  readonly files: readonly KeptFile[];
  readonly user?: User;
}

export function contentOfPost({ scope, kept }: AcceptedPost, user: User | undefined): SubmissionContent {
  const { rules, settings } = scope.form;
  const described = describeForm(scope.form, settings.language).fields.filter((field) =>
    scope.isVisible(field.rules.name),
  );
  const computed = Object.keys(settings.computed).map((name) => [name, scope.valuesOf(name).join(', ')]);
  const isEntered = ([name]: NamedTexts[number]): boolean =>
    rules.get(name)?.format.kind !== 'group' && scope.isVisible(name);
  return {
    version: 1,
    language: kept.language,
    entries: kept.entries.filter(isEntered),
    fields: Object.fromEntries([...described.map((field) => [field.rules.name, keptValue(field, scope)]), ...computed]),
    answers: labelledAnswers(scope),
    files: uploadsOf(scope).map(({ bytes, ...facts }) => ({ ...facts, size: bytes.length })),
    user,
  };
}

function keptValue(field: FieldDescription, scope: Scope): KeptValue {
  const { name, format } = field.rules;
  if (format.kind !== 'group') return textsIn(field, scope.entriesOf(name));
  return (scope.rowsOf(name) ?? []).map(({ cells }) =>
    Object.fromEntries(
      (field.fields ?? []).map((member) => [member.rules.name, textsIn(member, cells.get(member.rules.name) ?? [])]),
    ),
  );
}

function textsIn(field: FieldDescription, entries: readonly FieldValue[]): Texts {
  const texts = textsOf(entries).map((text) => (isPassword(field) ? MASK : text));
  return takesSeveral(field.rules.format) || texts.length > 1 ? texts : (texts[0] ?? '');
}

/** Two lines of JSON: the long texts, and the content, in which `{ "$": n }` stands for one of them. */
export function encodeContent(content: SubmissionContent): Buffer {
  const long = new Map<string, number>();
  const rest = JSON.stringify(content, (key, value: unknown) => {
    // Claims are not ours, and might look like a stand-in.
    if (key === 'user' && value === content.user && value !== undefined) return JSON.stringify(value);
    if (typeof value !== 'string' || value.length <= LONGEST_REPEATED) return value;
    if (!long.has(value)) long.set(value, long.size);
    return { $: long.get(value) };
  });
  return Buffer.from(`${JSON.stringify([...long.keys()])}\n${rest}`);
}

/** The seal is authenticated, so this is what we wrote. Undefined if a later release wrote it. */
export function decodeContent(plain: Buffer): SubmissionContent | undefined {
  const end = plain.indexOf('\n');
  const long: string[] = JSON.parse(plain.toString('utf8', 0, end));
  const restore = (_key: string, value: { $?: number } | null): unknown =>
    value?.$ === undefined ? value : long[value.$];
  const stored: Omit<SubmissionContent, 'user'> & { user?: string } = JSON.parse(
    plain.toString('utf8', end),
    long.length > 0 ? restore : undefined,
  );
  return stored.version === 1 ? { ...stored, user: stored.user && JSON.parse(stored.user) } : undefined;
}

/** Every text that a search may find. */
export function textsOfContent({ fields, answers, user }: SubmissionContent): string[] {
  const values = Object.values(fields)
    .flat()
    .flatMap((value) => (typeof value === 'string' ? value : Object.values(value).flat()));
  const claims = ['sub', 'email', 'name'].flatMap((name) => claimOf(user?.claims, name));
  return [...new Set([...values, ...answers.flatMap(({ words }) => words), ...claims])];
}
