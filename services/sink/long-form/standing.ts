import type { FieldError } from '#shared/base/result/errors.ts';
import type { Upload } from '#shared/content/post/posted-form.ts';
import { fieldsIn } from '#shared/content/validation/condition-tree.ts';
import type { FormCheck } from '#shared/content/validation/form-check.ts';
import { errorsOf } from '#shared/features/draft/check.ts';
import { asPosted, type Draft } from '#shared/features/draft/draft.ts';
import { checkEntries, type Entries, entriesOf, initialEntries } from '#shared/features/form/entries.ts';
import { inLanguage } from '#shared/features/form/in-language.ts';
import { errorsOn, type ShownPage, shownPages } from '#shared/features/form/progress.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withListedOptions } from '#shared/features/options/listed-options.ts';
import type { Visit } from '../visit.ts';
import type { Place } from './place.ts';

/** How far a visitor has come, and what is still wrong. */
export class Standing {
  readonly form: NamedForm;
  readonly draft: Draft;
  readonly language: string;
  readonly entries: Entries;
  readonly check: FormCheck<Upload>;
  readonly pages: readonly ShownPage[];
  readonly errors: readonly FieldError[];

  /** `form` has its options, and is in the draft's language. */
  constructor(visit: Visit, form: NamedForm, draft: Draft) {
    const stored = entriesOf(form, asPosted(draft));
    const all = shownPages(form, checkEntries(form, stored));
    // A default holds until its page has been left, since a box that was unticked leaves no trace.
    const isSettled = (name: string): boolean =>
      all.some(({ number, names }) => draft.visited.includes(number) && names.includes(name));
    const defaults = [...initialEntries(form, visit.query)].filter(([name]) => !isSettled(name));
    this.form = form;
    this.draft = draft;
    this.language = draft.language;
    this.entries = new Map([...defaults, ...stored]);
    this.check = checkEntries(form, this.entries);
    this.pages = shownPages(form, this.check);
    this.errors = errorsOf(form, draft, visit.visitor.user);
  }

  static async of(visit: Visit, declared: NamedForm, draft: Draft): Promise<Standing> {
    if (declared.listed) return new Standing(visit, declared, draft);
    const form = await withListedOptions(
      inLanguage(declared, draft.language),
      visit.sink.runtime,
      visit.visitor,
      draft.language,
    );
    return new Standing(visit, form, draft);
  }

  /** The page itself, or else the nearest that is shown. */
  pageAt(number: number): ShownPage | undefined {
    return this.pages.find((page) => page.number >= number) ?? this.pages.at(-1);
  }

  /** Its fields that are not visible, whatever is entered on it. */
  ruledOutOn({ names }: ShownPage): string[] {
    const isDecided = (name: string): boolean =>
      !fieldsIn(this.form.rules.get(name)?.visible ?? true).some((other) => names.includes(other));
    return names.filter((name) => !this.check.isVisible(name) && isDecided(name));
  }

  /** The first page that has an error, or has not been seen. */
  firstOpen(after: number = 0): Place | undefined {
    const isSeen = ({ number }: ShownPage): boolean => this.draft.visited.includes(number);
    const page = this.pages.find(
      (each) => each.number > after && (!isSeen(each) || errorsOn(each, this.errors).length > 0),
    );
    return page && { at: page.number, isChecked: isSeen(page) };
  }

  /** Where the form is sent from. */
  end(): Place {
    return { at: this.form.settings.review ? 'review' : this.pages.at(-1)?.number };
  }

  /** Where a submit that has failed leads. */
  afterFailure(): Place {
    const page = this.pages.find((each) => errorsOn(each, this.errors).length > 0);
    return page ? { at: page.number, isChecked: true, isDetour: true } : { ...this.end(), isChecked: true };
  }
}
