import { isDeepStrictEqual } from 'node:util';
import type { FieldValue, PostedForm } from '#shared/content/post/posted-form.ts';
import type { User } from '#shared/io/identity/user.ts';
import type { KeptPost, NamedTexts } from '#shared/sending/delivery/kept-post.ts';
import { checkEntries, type Entries, entriesOf } from '../form/entries.ts';
import type { Form } from '../form/form.ts';
import { inLanguage } from '../form/in-language.ts';
import { Scope } from '../form/scope.ts';
import { withChosenOptions } from '../options/listed-options.ts';
import type { ScriptContext } from '../script/api/handler.ts';
import { completeValues, type Scripted } from '../script/form-scripts.ts';

/** A post that has passed its form's rules and scripts, now or on an earlier try. */
export interface AcceptedPost {
  readonly scope: Scope;
  readonly kept: KeptPost;
  /** The entries that `kept` leaves out. */
  readonly files: Entries;
}

type Context = ScriptContext & { readonly language: string };

export function accept({ scope, sources }: Scripted, posted: PostedForm, language: string): AcceptedPost {
  const entries = entriesOf(scope.form, posted);
  const files = withFiles(entries);
  const kept: KeptPost = {
    language,
    entries: withoutFiles(entries),
    hasFiles: files.size > 0,
    fields: withoutFiles(scope.fieldNames().map((name) => [name, scope.entriesOf(name)] as const)),
    values: [...scope.givenValues],
    sources,
  };
  return { scope, kept, files };
}

/** A post's values as the form reads them, with nothing refused and no list asked. */
export function uncheckedScope(declared: Form, posted: PostedForm, language: string, user?: User): Scope {
  const form = inLanguage(withChosenOptions(declared, posted), language);
  return new Scope(form, checkEntries(form, entriesOf(form, posted)), user);
}

/** Whether these are the very entries that were kept, files aside. */
export function hasEntries(kept: KeptPost, form: Form, posted: PostedForm): boolean {
  return isDeepStrictEqual(kept.entries, withoutFiles(entriesOf(inLanguage(form, kept.language), posted)));
}

/** A repeat's values: those of the first try, as far as they were kept. */
export async function acceptAgain(
  form: Form,
  posted: PostedForm,
  kept: KeptPost | undefined,
  context: Context,
): Promise<AcceptedPost> {
  const language = kept?.language ?? context.language;
  const entered = uncheckedScope(form, posted, language, context.visitor.user);
  if (kept === undefined) return accept(await completeValues(entered, context), posted, language);
  // A page that is shown again may number its rows anew. Its cells then have the same values under other names.
  const fields = hasEntries(kept, form, posted) ? kept.fields : kept.fields.filter(([name]) => !name.includes('['));
  return complete(entered.withValues(fields), kept, withFiles(entriesOf(entered.form, posted)), context);
}

/** The values of a post of which only what was kept remains. */
export function acceptKept(declared: Form, kept: KeptPost, files: Entries, context: Context): Promise<AcceptedPost> {
  const form = inLanguage(declared, kept.language);
  const entered = new Scope(form, checkEntries(form, new Map([...kept.entries, ...files])), context.visitor.user);
  return complete(entered.withValues(kept.fields), kept, files, context);
}

// The form may have gained a computed value since.
async function complete(entered: Scope, kept: KeptPost, files: Entries, context: Context): Promise<AcceptedPost> {
  const { scope, sources } = await completeValues(entered.withValues(kept.values), context);
  const added = sources.map(([name]) => [name, scope.givenValues.get(name) ?? []] as const);
  return {
    scope,
    files,
    kept: { ...kept, values: [...kept.values, ...added], sources: [...kept.sources, ...sources] },
  };
}

function withFiles(entries: Entries): Entries {
  return new Map([...entries].filter(([, values]) => !values.every(isText)));
}

function withoutFiles(entries: Entries | (readonly [string, readonly FieldValue[]])[]): NamedTexts {
  const texts: (readonly [string, readonly string[]])[] = [];
  for (const [name, values] of entries) if (values.length > 0 && values.every(isText)) texts.push([name, values]);
  return texts;
}

function isText(value: FieldValue): value is string {
  return typeof value === 'string';
}
