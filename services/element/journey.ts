import type { Result } from '#shared/base/result/result.ts';
import type { EmbeddedForm, TurnAnswer } from '#shared/content/description/description.ts';
import { PROOF_FIELD } from '#shared/content/description/description.ts';
import { ACTION_FIELD, PAGE_FIELD } from '#shared/content/description/pages.ts';
import { Autosave } from './autosave.ts';
import { followDelivery } from './delivery.ts';
import { emit } from './dom.ts';
import { LiveRules } from './live-rules.ts';
import { Notices } from './notices.ts';
import { besideForm, fetchForm, post, proveWork } from './transport.ts';
import { VisitMemory } from './visit-memory.ts';

/** What belongs to the page that is shown. */
interface Page {
  readonly form: HTMLFormElement;
  readonly rules: LiveRules;
  readonly notices: Notices;
  readonly autosave: Autosave;
}

/** Takes a long form from page to page. The server decides where each leads, and renders it. */
export class Journey {
  readonly #host: HTMLElement;
  readonly #url: URL;
  readonly #memory: VisitMemory;
  /** Whether this is the form's own page, whose address and title follow the visitor. */
  readonly #ownsPage: boolean;
  #shown: EmbeddedForm;
  #page: Page | undefined;
  #busy = false;

  constructor(host: HTMLElement, url: URL, first: EmbeddedForm) {
    this.#host = host;
    this.#url = url;
    this.#ownsPage = url.origin + url.pathname === location.origin + location.pathname;
    this.#memory = new VisitMemory(url);
    this.#shown = first;
    this.#enhance();
    if (this.#memory.place === undefined)
      history.replaceState(this.#memory.stateAt(`?${PAGE_FIELD}=${first.stop?.place}`), '');
    host.addEventListener('submit', (event) => {
      if (event.defaultPrevented || !(event.target instanceof HTMLFormElement)) return;
      event.preventDefault();
      const { target, submitter } = event;
      void this.#alone(() => this.#turn(target, submitter));
    });
    host.addEventListener('click', (event) => {
      const link = event.target instanceof Element ? event.target.closest<HTMLElement>('a[data-turn]') : null;
      if (link === null || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      void this.#alone(() => this.#open(link.getAttribute('href')?.replace(/#.*/, '') ?? '', true, link.dataset.turn));
    });
    addEventListener('popstate', () => {
      const query = this.#memory.place;
      if (query !== undefined && host.isConnected) this.#open(query, false).catch(() => this.#fail(undefined));
    });
    document.addEventListener('visibilitychange', () => void this.#page?.autosave.flush());
  }

  mountWidgets(only?: string): void {
    this.#page?.rules.mountWidgets(only);
  }

  #enhance(): void {
    const { stop } = this.#shown;
    const host = this.#host;
    this.#memory.keepDraft(stop?.draft);
    for (const link of host.querySelectorAll<HTMLAnchorElement>('[data-draft-link]'))
      link.href = link.textContent = besideForm(this.#url, `drafts/${stop?.draft}`).href;
    if (stop?.pending) void this.#follow(stop.pending, this.#shown);
    const form = host.querySelector('form');
    this.#page = undefined;
    if (form === null) return;
    const rules = new LiveRules(form, this.#shown, (field, values) => emit(host, 'change', { field, values }));
    const autosave = new Autosave(form, this.#shown, async (data) => {
      const answer = await this.#post(data);
      if (answer.draft === undefined) throw new Error('It was not saved.');
    });
    this.#page = { form, rules, autosave, notices: new Notices(host, form, this.#shown, rules) };
  }

  async #alone(work: () => Promise<void>): Promise<void> {
    if (this.#busy) return;
    this.#busy = true;
    const page = this.#page;
    page?.form.setAttribute('aria-busy', 'true');
    await work().catch(() => this.#fail(undefined));
    page?.form.setAttribute('aria-busy', 'false');
    page?.notices.hideProgress();
    this.#busy = false;
  }

  async #turn(form: HTMLFormElement, submitter: HTMLElement | null): Promise<void> {
    const page = this.#page;
    const data = new FormData(form, submitter);
    const action = data.get(ACTION_FIELD) ?? 'next';
    page?.notices.clear();
    const errors = action === 'next' || action === 'send' ? (page?.rules.validate() ?? []) : [];
    if (errors.length > 0) {
      if (emit(this.#host, 'invalid', { errors })) page?.notices.showFailure({ errors });
      return;
    }
    if (action === 'send' && !emit(this.#host, 'submit', { data })) return;
    page?.notices.showProgress();
    // This post has all that a waiting one would, and must not be overtaken by one under way.
    await page?.autosave.settle();
    if (action === 'send' && this.#shown.proofOfWork) data.set(PROOF_FIELD, await proveWork(this.#url));
    const answer = await this.#post(data);
    if (answer.form === undefined) return this.#fail(answer.result);
    const { result, redirect } = answer;
    const goesOn =
      result === undefined || emit(this.#host, result.status === 'error' ? 'error' : 'success', { result });
    page?.autosave.forget();
    this.#show(answer.form, answer.query);
    if (goesOn && redirect !== undefined) location.assign(new URL(redirect, this.#url));
  }

  async #post(data: FormData): Promise<TurnAnswer> {
    const onProgress = (loaded: number, total: number): void => {
      if (!this.#busy) return;
      this.#page?.notices.showProgress(loaded, total);
      emit(this.#host, 'progress', { loaded, total });
    };
    const { content } = await post<TurnAnswer | Result>(this.#url, data, onProgress, this.#memory.headers);
    if ('status' in content) return { result: content };
    this.#memory.keepDraft(content.draft);
    return content;
  }

  async #open(query: string, isNewEntry: boolean, field?: string): Promise<void> {
    await this.#page?.autosave.flush();
    const url = this.#memory.urlOf(query);
    this.#show(await fetchForm(url, this.#memory.headers), isNewEntry ? url.search : undefined, field);
  }

  /** With `query`, it gets an entry in the browser's history. */
  #show(form: EmbeddedForm, query?: string, field?: string): void {
    const isElsewhere = form.stop?.place !== this.#shown.stop?.place;
    this.#shown = form;
    this.#host.innerHTML = form.html;
    this.#enhance();
    if (query !== undefined && isElsewhere)
      history.pushState(this.#memory.stateAt(query), '', this.#ownsPage ? query : undefined);
    if (this.#ownsPage) document.title = [form.stop?.title, form.title].filter(Boolean).join(' – ');
    const start =
      this.#host.querySelector<HTMLElement>('[data-summary]:not([hidden])') ??
      this.#host.querySelector<HTMLElement>('.fs-step-title, input:not([type=hidden]), select, textarea');
    if (this.#host.getBoundingClientRect().top < 0) this.#host.scrollIntoView();
    (this.#page?.rules.fields.get(field ?? '') ?? start)?.focus();
    emit(this.#host, 'page', { page: form.stop?.place });
  }

  async #follow(deliveryId: string, shown: EmbeddedForm): Promise<void> {
    const isWanted = (): boolean => this.#host.isConnected && this.#shown === shown;
    const status = await followDelivery(besideForm(this.#url, `deliveries/${deliveryId}`), isWanted);
    if (status && emit(this.#host, 'settled', { deliveryId, ...status }))
      await this.#open(`?${PAGE_FIELD}=done`, false);
  }

  #fail(result: Result | undefined): void {
    if (emit(this.#host, 'error', { result })) this.#page?.notices.showFailure(result);
  }
}
