import { type Html, html } from '#shared/base/text/html.ts';
import { ACTION_FIELD, type Action, PAGE_FIELD, type PageDescription } from '#shared/content/description/pages.ts';
import { type FormView, formMarkup } from './form-markup.ts';

/** One page of a long form, or its review. */
export interface StepView extends FormView {
  readonly page?: PageDescription;
  /** From 0, among the `count` steps that the answers so far lead through. */
  readonly position: number;
  readonly count: number;
  readonly canSave: boolean;
  readonly canDiscard: boolean;
  readonly isOffered: boolean;
  readonly isLost: boolean;
}

export function stepMarkup(view: StepView, idPrefix: string, review?: Html): Html {
  const { description, page, position, count, canSave, canDiscard, isOffered, isLost } = view;
  const { texts } = description;
  const title = page ? page.title : texts.reviewTitle;
  const progress = texts.step.replace('{number}', String(position + 1)).replace('{count}', String(count));
  const before = html`${count > 1 && html`<div class="fs-steps"><p>${progress}</p><progress aria-hidden="true" max="${count}" value="${position + 1}"></progress></div>`}
${title && html`<h2 class="fs-step-title" tabindex="-1">${title}</h2>`}
${page?.description && html`<p class="fs-introduction">${page.description}</p>`}
${isLost && html`<p class="fs-notice">${texts.lost}</p>`}
${isOffered && html`<p class="fs-notice">${texts.resumeOffer} <button class="fs-link" form="${idPrefix}-resume" name="${ACTION_FIELD}" value="resume">${texts.resume}</button></p>`}`;
  // Enter presses the first button, so that is the one that leads on.
  const buttons = html`<div class="fs-actions">
${position + 1 === count ? button('send', texts.submit) : button('next', texts.next)}
${position > 0 && button('back', texts.back, 'fs-button fs-secondary')}
</div>
${(canSave || canDiscard) && html`<p class="fs-asides">${canSave && button('save', texts.saveForLater, 'fs-link')}${canDiscard && button('discard', texts.startAgain, 'fs-link')}</p>`}
<p class="fs-saved" role="status" data-saved></p>`;
  const offer =
    isOffered &&
    html`<form id="${idPrefix}-resume" method="post"><input type="hidden" name="${PAGE_FIELD}" value="1"></form>`;
  return html`${formMarkup(view, idPrefix, { before, hasTitle: title !== undefined, blocks: page?.blocks ?? [], review, buttons })}${offer}`;
}

function button(action: Action, text: string, style: string = 'fs-button'): Html {
  return html`<button class="${style}" type="submit" name="${ACTION_FIELD}" value="${action}">${text}</button>`;
}
