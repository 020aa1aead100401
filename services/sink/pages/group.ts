import { type Html, html } from '#shared/base/text/html.ts';
import type { FieldDescription } from '#shared/content/description/description.ts';
import type { PageTexts } from '#shared/content/language/catalogue.ts';
import { cellName, NEW_ROW } from '#shared/content/validation/rows.ts';
import { attributes } from './controls.ts';
import { errorMarkup, type FieldView, hintsOf } from './field.ts';

const MOST_SPARE_ROWS = 20;

/** Without scripts, further rows wait behind a disclosure. The element makes them from the template instead. */
export function groupMarkup(view: FieldView, words: PageTexts, cellMarkup: (cell: FieldDescription) => Html): Html {
  const { field, id, entries } = view;
  const { name, format, required } = field.rules;
  const { minRows = 0, maxRows = 0 } = format.kind === 'group' ? format : {};
  const rowMarkup = (row: string): Html => {
    const members = field.fields?.filter(({ rules }) => rules.visible !== false) ?? [];
    const cells = members.map((cell) => ({
      ...cell,
      rules: { ...cell.rules, name: cellName({ group: name, row, member: cell.rules.name }) },
    }));
    return html`<div class="fs-row" role="group" aria-label="${field.label}" data-row="${row}">${cells.map(cellMarkup)}</div>\n`;
  };
  const posted = entries.map(String);
  const next = Number(posted.at(-1) ?? -1) + 1;
  const shown = Math.max(posted.length, minRows, 1);
  const total = Math.max(shown, Math.min(maxRows, shown + MOST_SPARE_ROWS));
  const rows = [...posted, ...Array.from({ length: total - posted.length }, (_, index) => String(next + index))].map(
    rowMarkup,
  );
  const frame = {
    class: 'fs-field fs-group',
    id,
    tabindex: '-1',
    'data-field': name,
    hidden: view.isRuledOut,
    'data-required': required === true,
    'aria-describedby': `${id}-error`,
  };
  return html`<fieldset${attributes(frame)}><legend class="fs-label">${field.label}</legend>${hintsOf(view, words)}
${rows.slice(0, shown)}<template data-rows="${name}">${rowMarkup(NEW_ROW)}</template>
${total > shown && html`<details data-spare-rows><summary>${words.addRow}</summary>${rows.slice(shown)}</details>`}
${errorMarkup(view)}</fieldset>\n`;
}
