import type { FailureSummary } from '#shared/content/description/failure-summary.ts';
import type { Notice } from '#shared/content/description/notice.ts';
import { element } from './dom.ts';

/** The error summary above a form, and the live result box and progress bar below it. */
export class Notices {
  readonly #summary: HTMLElement;
  readonly #result: HTMLElement;
  readonly #progress: HTMLProgressElement;

  constructor(host: HTMLElement, form: HTMLFormElement, progressLabel: string) {
    this.#summary =
      host.querySelector('[data-summary]') ?? element('div', { class: 'fs-summary', 'data-summary': '', hidden: '' });
    this.#result = host.querySelector('[data-result]') ?? element('div', { class: 'fs-result', 'data-result': '' });
    this.#progress = element('progress', { class: 'fs-progress', 'aria-label': progressLabel, hidden: '' });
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

  /** Without a fraction the bar shows that work goes on. */
  showProgress(fraction?: number): void {
    this.#progress.hidden = false;
    if (fraction === undefined) this.#progress.removeAttribute('value');
    else this.#progress.value = fraction;
  }

  hideProgress(): void {
    this.#progress.hidden = true;
  }

  showFailure({ title, paragraphs, entries }: FailureSummary, focusField: (name: string) => void): void {
    const items = entries.map(({ text, field }) => {
      if (field === undefined) return element('li', {}, text);
      const link = element('a', { href: '#' }, text);
      link.addEventListener('click', (event) => {
        event.preventDefault();
        focusField(field);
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
