import { type Html, html } from '#shared/base/text/html.ts';
import type { FieldDescription } from '#shared/content/description/description.ts';
import { KEEP_FIELD, REMOVE_FIELD } from '#shared/content/description/pages.ts';
import type { PageTexts } from '#shared/content/language/catalogue.ts';
import type { FieldValue } from '#shared/content/post/posted-form.ts';
import { attributes, control, isList, optionList } from './controls.ts';

export interface FieldView {
  readonly field: FieldDescription;
  readonly id: string;
  readonly entries: readonly FieldValue[];
  readonly error?: string;
  readonly hasStoredFiles?: boolean;
  readonly isRuledOut?: boolean;
}

export function fieldMarkup(shown: FieldView, words: PageTexts): Html {
  const { field, id, entries, error } = shown;
  const { name, format, required } = field.rules;
  const texts = entries.filter((entry) => typeof entry === 'string');
  if (field.hidden)
    return html`${(texts.length > 0 ? texts : ['']).map((value) => html`<input${attributes({ type: 'hidden', name, value })}>\n`)}`;

  const files = entries.filter((entry) => typeof entry !== 'string').map(({ filename }) => filename);
  const unit = format.kind === 'number' && format.unit;
  const zone = format.kind === 'dateTime' && format.timeZone?.replaceAll('_', ' ');
  const notes = [field.help && 'help', field.tooltip && 'tip', unit && 'unit', zone && 'zone', 'error'].filter(Boolean);
  const describedBy = { 'aria-describedby': notes.map((note) => `${id}-${note}`).join(' ') };
  const common = {
    id,
    name,
    ...describedBy,
    'aria-invalid': error && 'true',
    'aria-required': required === true && format.kind !== 'file' && 'true',
  };
  const view = { field, texts, common };
  const frame = attributes({
    class: 'fs-field',
    'data-field': name,
    hidden: shown.isRuledOut,
    'data-required': required === true,
  });
  const hints = hintsOf(shown, words);
  const message = errorMarkup(shown);

  if (isList(field)) {
    return html`<fieldset${frame}${attributes(describedBy)}><legend class="fs-label">${field.label}</legend>${hints}
<div class="fs-options">${optionList(view)}</div>${message}</fieldset>\n`;
  }
  const label = html`<label class="fs-label" for="${id}">${field.label}</label>`;
  if (format.kind === 'checkbox')
    return html`<div${frame}><span class="fs-option">${control(view, '')}${label}</span>${hints}${message}</div>\n`;
  return html`<div${frame}>${label}${hints}${zone && html`<p class="fs-help" id="${id}-zone">${words.timeZone}: ${zone}</p>`}
<div class="fs-control">${control(view, words.choose)}${unit && html`<span id="${id}-unit">${unit}</span>`}</div>
${files.length > 0 && (shown.hasStoredFiles ? storedFiles(name, files, words) : html`<p class="fs-help">${words.chooseFileAgain}</p>`)}${message}</div>\n`;
}

function storedFiles(name: string, filenames: readonly string[], words: PageTexts): Html {
  const all = filenames.join(', ');
  return html`<p class="fs-stored"><span>${words.storedFile}: <bdi>${all}</bdi></span><input type="hidden" name="${KEEP_FIELD}" value="${name}">
<label class="fs-option"><input type="checkbox" name="${REMOVE_FIELD}" value="${name}"><span>${words.removeFile}<span class="fs-unseen">: ${all}</span></span></label></p>`;
}

export function hintsOf({ field, id }: FieldView, words: PageTexts): Html {
  return html`${tooltip(field, id, words)}${field.help && html`<p class="fs-help" id="${id}-help">${field.help}</p>`}`;
}

export function errorMarkup({ field, id, error }: FieldView): Html {
  return html`<p class="fs-error" id="${id}-error" data-error-for="${field.rules.name}" aria-live="polite">${error}</p>`;
}

function tooltip({ tooltip: text }: FieldDescription, id: string, words: PageTexts): Html | undefined {
  if (text === undefined) return undefined;
  return html`<span class="fs-tip"><button type="button" aria-label="${words.help}" aria-describedby="${id}-tip">?</button><span role="tooltip" id="${id}-tip">${text}</span></span>`;
}
