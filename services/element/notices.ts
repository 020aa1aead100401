import type { FormDescription } from '#shared/content/description/description.ts';
import { summariseFailure } from '#shared/content/description/failure-summary.ts';
import type { Notice } from '#shared/content/description/notice.ts';
import { element } from './dom.ts';
import type { LiveRules } from './live-rules.ts';

/** The error summary above a form, and the live result box and progress bar below it. */
export class Notices {
  readonly #summary: HTMLElement;
  readonly #result: HTMLElement;
  readonly #progress: HTMLProgressElement;
  readonly #description: FormDescription;
  readonly #rules: LiveRules;

  constructor(host: HTMLElement, form: HTMLFormElement, description: FormDescription, rules: LiveRules) {
    this.#description = description;
    this.#rules = rules;
    this.#summary =
      host.querySelector('[data-summary]') ?? element('div', { class: 'fs-summary', 'data-summary': '', hidden: '' });
    this.#result = host.querySelector('[data-result]') ?? element('div', { class: 'fs-result', 'data-result': '' });
    this.#progress = element('progress', { class: 'fs-progress', 'aria-label': description.texts.sending, hidden: '' });
    this.#summary.setAttribute('role', 'alert');
    this.#summary.tabIndex = -1;
    this.#result.setAttribute('role', 'status');
    if (!this.#summary.parentNode) form.prepend(this.#summary);
    if (!this.#result.parentNode) form.after(this.#result);
    form.append(this.#progress);
  }

  clear(): void {
    this.#summary.hidden = true;
    this.#result.replaceChildren();
  }

  /** Before and after the upload, the bar only shows that work goes on. */
  showProgress(loaded: number = 0, total: number = 0): void {
    this.#progress.hidden = false;
    if (loaded < total) this.#progress.value = loaded / total;
    else this.#progress.removeAttribute('value');
  }

  hideProgress(): void {
    this.#progress.hidden = true;
  }

  /** `failure` is undefined if no answer came. */
  showFailure(failure: Parameters<typeof summariseFailure>[0] | undefined): void {
    const { texts } = this.#description;
    const { title, paragraphs, entries } = failure
      ? summariseFailure(failure, this.#description)
      : { title: texts.failedTitle, paragraphs: [texts.offline], entries: [] };
    const items = entries.map(({ text, field }) => {
      if (field === undefined) return element('li', {}, text);
      const link = element('a', { href: '#' }, text);
      link.addEventListener('click', (event) => {
        event.preventDefault();
        this.#rules.fields.get(field)?.focus();
      });
      return element('li', {}, link);
    });
    this.#summary.replaceChildren(
      ...notice(title, paragraphs),
      ...(items.length > 0 ? [element('ul', {}, ...items)] : []),
    );
    this.#summary.hidden = false;
    this.#summary.focus();
  }

  showResult({ tone, title, paragraphs, values }: Notice): HTMLElement {
    this.#result.dataset.status = tone;
    this.#result.replaceChildren(...notice(title, [...paragraphs, ...values.map((entry) => entry.join(': '))]));
    return this.#result;
  }
}

function notice(title: string, paragraphs: readonly string[]): HTMLElement[] {
  return [element('h2', {}, title), ...paragraphs.map((text) => element('p', {}, text))];
}
