import type { FieldError } from '#shared/base/result/errors.ts';
import type { FieldDescription, FormDescription } from '#shared/content/description/description.ts';
import { findField, messageFor } from '#shared/content/description/description.ts';
import type { Block } from '#shared/content/description/pages.ts';
import { PAGE_TEXTS, type PageTexts } from '#shared/content/language/catalogue.ts';
import { type Direction, keptLeftToRight } from '#shared/content/language/direction.ts';
import { baseOf, catalogueFor, fallbacks, type Translatable, translation } from '#shared/content/language/languages.ts';
import { typedDate } from '#shared/content/validation/date.ts';
import { maskPlaceholder } from '#shared/content/validation/mask.ts';
import { typedNumber } from '#shared/content/validation/number.ts';
import { parseCell } from '#shared/content/validation/rows.ts';
import type { BrokenRule } from '#shared/content/validation/rules.ts';
import {
  type FieldFormat,
  type FieldRules,
  membersOf,
  RULE_CODES,
  type RuleCode,
} from '#shared/content/validation/rules.ts';
import { type FieldSettings, fixedOptions, settingsOf } from './field-schema.ts';
import type { Form } from './form.ts';
import { inLanguage } from './in-language.ts';
import { directionIn } from './languages.ts';
import { formatMessage, MESSAGE_ARGUMENTS, type MessageArguments } from './message.ts';
import { isLong, pagesOf } from './pages.ts';

// The others are also a result's message, which programs read.
const ONLY_SHOWN = PAGE_TEXTS.filter((key) => !['alreadySent', 'changed', 'invalid', 'spam'].includes(key));

const descriptions = new WeakMap<Form, Map<string, FormDescription>>();

/** `language` is one of the form's languages. */
export function describeForm(form: Form, language: string): FormDescription {
  const byLanguage = descriptions.get(form) ?? new Map<string, FormDescription>();
  const description = byLanguage.get(language) ?? new Translator(form, language).form();
  descriptions.set(form, byLanguage.set(language, description));
  return description;
}

export function fieldError(
  form: Form,
  field: string,
  code: RuleCode,
  language: string,
  readings?: BrokenRule['readings'],
): FieldError {
  return { field, code, message: new Translator(form, language).message(field, { problem: code, readings }) ?? code };
}

/** A rule whose built-in message says what a schema asks of a field. */
export interface SimilarRule {
  readonly code: RuleCode;
  readonly values?: Partial<MessageArguments>;
}

export function schemaError(form: Form, field: string, language: string, similar?: SimilarRule): FieldError {
  const code = 'schema';
  return { field, code, message: new Translator(form, language).message(field, { problem: code }, similar) ?? code };
}

/** What a field is called, in every language of its form. */
export function labelsOf({ settings }: Form, field: string): string[] {
  const label = settingsOf(settings.fields, field)?.label ?? humanise(parseCell(field)?.member ?? field);
  return typeof label === 'string' ? [label] : Object.values(label);
}

class Translator {
  readonly #form: Form;
  readonly #language: string;
  readonly #languages: readonly string[];

  constructor(form: Form, language: string) {
    this.#form = inLanguage(form, language);
    this.#language = language;
    this.#languages = fallbacks(language, form.settings.language);
  }

  form(): FormDescription {
    const { name, settings, rules, redirect } = this.#form;
    const direction = directionIn(settings, this.#language);
    return {
      language: this.#language,
      direction,
      title: this.#text(settings.title) ?? humanise(name),
      introduction: this.#text(settings.description),
      redirect,
      proofOfWork: settings.spam.proofOfWork,
      fields: this.#fields(settings.fields, [...rules.values()], ''),
      texts: this.#pageTexts(direction),
      explainsRefusal: translation(settings.texts.failed, this.#languages) === undefined ? undefined : true,
      pages:
        settings.pages || isLong(settings)
          ? pagesOf(settings).map((page) => ({
              title: this.#text(page.title),
              description: this.#text(page.description),
              blocks: this.#blocks(page.fields),
            }))
          : undefined,
    };
  }

  /** For any rule, also one that only the server applies. */
  message(field: string, broken: BrokenRule, similar?: SimilarRule): string | undefined {
    const settings = settingsOf(this.#form.settings.fields, field);
    const described = findField(describeForm(this.#form, this.#language).fields, field);
    if (settings === undefined || described === undefined) return undefined;
    if (broken.problem in described.messages) return messageFor(described, broken);
    const values = this.#arguments(described.label, described.rules);
    // A bound of an upload or of several values together would be misread as one of characters.
    const fits = similar?.code === 'required' || !['file', 'group', 'choice'].includes(values.type);
    return this.#message(broken.problem, settings, { ...values, ...similar?.values }, fits ? similar?.code : undefined);
  }

  #text(text: Translatable | undefined): string | undefined {
    return text && translate(this.#form, text, this.#language);
  }

  #blocks(blocks: readonly Block<Translatable>[]): Block[] {
    return blocks.map((block) => {
      if ('paragraph' in block) return { paragraph: this.#text(block.paragraph) ?? '' };
      return 'section' in block
        ? { section: this.#text(block.section) ?? '', blocks: this.#blocks(block.blocks) }
        : block;
    });
  }

  #pageTexts(direction: Direction): PageTexts {
    const { page } = catalogueFor(this.#languages);
    const own = PAGE_TEXTS.map((key) => [key, translation(this.#form.settings.texts[key], this.#languages)] as const);
    return {
      ...page,
      ...(direction === 'rtl' && Object.fromEntries(ONLY_SHOWN.map((key) => [key, keptLeftToRight(page[key])]))),
      ...Object.fromEntries(own.filter(([, text]) => text !== undefined)),
    };
  }

  #fields(
    settings: Readonly<Record<string, FieldSettings>>,
    all: readonly FieldRules[],
    prefix: string,
  ): FieldDescription[] {
    return all.flatMap((rules) => {
      const own = settings[rules.name];
      return own ? this.#field(own, rules, prefix + rules.name) : [];
    });
  }

  #field(settings: FieldSettings, rules: FieldRules, path: string): FieldDescription {
    const { hidden, multiline, maxLines, autocomplete, widget, validateOn = this.#form.settings.validateOn } = settings;
    const label = this.#text(settings.label) ?? humanise(rules.name);
    const values = this.#arguments(label, rules);
    const layout = rules.mask === undefined ? values.format || undefined : maskPlaceholder(rules.mask);
    const messages = RULE_CODES.filter((code) => canBreak(code, rules)).map((code) => [
      code,
      this.#message(code, settings, values),
    ]);
    return {
      rules,
      label,
      help: this.#text(settings.help),
      tooltip: this.#text(settings.tooltip),
      placeholder: this.#text(settings.placeholder) ?? layout,
      autocomplete,
      hidden,
      multiline: multiline ?? (maxLines ?? 1) > 1,
      widget,
      validateOn,
      options:
        this.#form.listed?.get(path) ??
        fixedOptions(settings)?.map(({ value, label, tooltip }) => ({
          value,
          label: this.#text(label) ?? value,
          tooltip: this.#text(tooltip),
        })),
      fields: settings.fields && this.#fields(settings.fields, membersOf(rules), `${path}[].`),
      messages: Object.fromEntries(messages),
    };
  }

  #message(code: RuleCode, field: FieldSettings, values: MessageArguments, builtIn: RuleCode = code): string {
    // A field's one message would not help anyone find an invisible character, or choose between two readings.
    const written = [
      field.messages[code],
      code === 'character' || code === 'ambiguous' ? undefined : field.message,
      this.#form.settings.messages[code],
    ];
    const own = written.map((text) => translation(text, this.#languages)).find((text) => text !== undefined);
    return formatMessage(own ?? catalogueFor(this.#languages).rules[builtIn], this.#language, values);
  }

  #arguments(label: string, { format, minLength = 0, maxLength = 0, maxLines = 0 }: FieldRules): MessageArguments {
    return {
      ...MESSAGE_ARGUMENTS,
      example: '1234.5',
      label,
      type: format.kind,
      minLength,
      maxLength,
      maxLines,
      ...this.#formatArguments(format),
    };
  }

  #formatArguments(format: FieldFormat): Partial<MessageArguments> {
    if (format.kind === 'number') {
      const [min, max, example] = [format.min ?? '', format.max ?? '', '1234.5'].map((bound) =>
        typedNumber(bound, format),
      );
      return { min, max, example, places: format.places ?? 0, exact: String(format.exactPlaces ?? false) };
    }
    if (format.kind === 'date') {
      const { Y, M, D } = catalogueFor(this.#languages).dateLetters;
      const [min, max] = [format.min, format.max].map((bound) => typedDate(bound ?? '', format.layout));
      return {
        min,
        max,
        format: (format.layout ?? 'YYYY-MM-DD').replaceAll('Y', Y).replaceAll('M', M).replaceAll('D', D),
      };
    }
    if (format.kind === 'dateTime') {
      const [min, max] = [format.min, format.max].map((bound = '') => bound.replace('T', ' ').replace(/:00$/, ''));
      return { min, max };
    }
    if (format.kind === 'group') return { minRows: format.minRows, maxRows: format.maxRows };
    if (format.kind !== 'file') return {};
    return {
      accept: format.accept?.join(', ') ?? '',
      maxSize: this.#size(format.maxSize ?? 0),
      maxFiles: format.maxFiles,
    };
  }

  #size(bytes: number): string {
    const power = [2, 1].find((each) => bytes >= 1024 ** each) ?? 0;
    return `${(bytes / 1024 ** power).toLocaleString(this.#language, { maximumFractionDigits: 2 })} ${['B', 'KB', 'MB'][power]}`;
  }
}

// Keeps the description small: a field carries only the messages that it can show.
function canBreak(code: RuleCode, rules: FieldRules): boolean {
  const { kind } = rules.format;
  const byKind: Readonly<Partial<Record<FieldFormat['kind'], readonly RuleCode[]>>> = {
    number: ['integer', 'ambiguous', 'places', 'min', 'max'],
    date: ['min', 'max'],
    dateTime: ['min', 'max', 'offset', 'skippedTime'],
    file: ['accept', 'maxSize', 'maxFiles'],
    group: ['minRows', 'maxRows'],
    asciiEmail: ['email'],
    germanPostcode: ['postcode'],
  };
  if (code === 'minLength' || code === 'maxLength' || code === 'maxLines') return rules[code] !== undefined;
  return [
    kind,
    'required',
    'character',
    'file',
    'segment',
    ...(byKind[kind] ?? []),
    ...rules.patterns.map((pattern) => pattern.code),
  ].includes(code);
}

function humanise(name: string): string {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_.-]+/g, ' ')
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** An author's text in one of the form's languages. A visitor with `pt` is better served by `pt-BR` than by English. */
export function translate(form: Form, text: Translatable, language: string): string {
  const base = baseOf(language);
  const regional = form.languages.filter((tag) => baseOf(tag) === base);
  const others = [...fallbacks(language, form.settings.language), 'en', ...form.languages];
  return translation(text, [language, base, ...regional, ...others]) ?? '';
}
