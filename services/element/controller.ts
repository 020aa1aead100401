import type { Result } from '#shared/base/result/result.ts';
import type { EmbeddedForm } from '#shared/content/description/description.ts';
import { PROOF_FIELD, VERSION_FIELD } from '#shared/content/description/description.ts';
import { noticeOf } from '#shared/content/description/notice.ts';
import { fieldNameOf } from '#shared/content/validation/rows.ts';
import { followDelivery } from './delivery.ts';
import { emit } from './dom.ts';
import { LiveRules } from './live-rules.ts';
import { Notices } from './notices.ts';
import { type Answer, besideForm, post, proveWork } from './transport.ts';

/** Takes a form from its first check to its result. */
export class Controller {
  readonly #host: HTMLElement;
  readonly #form: HTMLFormElement;
  readonly #url: URL;
  readonly #description: EmbeddedForm;
  readonly #rules: LiveRules;
  readonly #notices: Notices;
  /** Whether the server rendered it with a failed post's entries, which a reset would bring back. */
  readonly #reshown: boolean;
  #tokens: EmbeddedForm['tokens'];
  #busy = false;
  /** The post whose outcome the result box shows. */
  #shown: Result | undefined;

  constructor(host: HTMLElement, form: HTMLFormElement, url: URL, description: EmbeddedForm) {
    this.#host = host;
    this.#form = form;
    this.#url = url;
    this.#description = description;
    // A page that the server rendered has tokens already, and a failed post's must be kept.
    const data = new FormData(form);
    this.#tokens = Object.fromEntries(
      Object.entries(description.tokens).map(([name, fresh]) => [name, String(data.get(name) || fresh)]),
    );
    this.#reshown = form.querySelector('[data-summary][autofocus]') !== null;
    this.#rules = new LiveRules(form, { ...description, stop: undefined }, (field, values) =>
      emit(host, 'change', { field, values }),
    );
    if (description.values && !data.has(VERSION_FIELD)) {
      this.#rules.fill(description.values);
      this.mountWidgets();
    }
    this.#notices = new Notices(host, form, description, this.#rules);
    form.noValidate = true;
    form.addEventListener('submit', (event) => {
      if (event.defaultPrevented) return;
      event.preventDefault();
      if (!this.#busy) void this.#submit(event.submitter);
    });
    // The controls are reset only after the event.
    form.addEventListener('reset', () => setTimeout(() => this.#afterReset()));
  }

  mountWidgets(only?: string): void {
    this.#rules.mountWidgets(only);
  }

  async #submit(submitter: HTMLElement | null): Promise<void> {
    this.#notices.clear();
    this.#shown = undefined;
    const errors = this.#rules.validate();
    if (errors.length > 0) {
      if (emit(this.#host, 'invalid', { errors })) this.#notices.showFailure({ errors });
      return;
    }
    const data = this.#visibleData(submitter);
    if (!emit(this.#host, 'submit', { data })) return;
    this.#setBusy(true);
    // Where no answer came, the same key goes out again, and the server knows the repeat.
    const { content: result, keySpent } = (await this.#send(data).catch(() => undefined)) ?? {};
    if (keySpent)
      this.#tokens = { ...this.#tokens, 'ddc.idempotencykey': crypto.getRandomValues(new Uint32Array(4)).join('-') };
    if (result === undefined || result.status === 'error') this.#fail(result);
    else this.#succeed(result);
    this.#setBusy(false);
  }

  #visibleData(submitter: HTMLElement | null): FormData {
    const data = new FormData(this.#form, submitter);
    const check = this.#rules.refresh();
    for (const name of new Set(data.keys())) {
      const field = fieldNameOf(name);
      if (this.#rules.fields.has(field) && !check.isVisible(field)) data.delete(name);
    }
    for (const [name, value] of Object.entries(this.#tokens)) data.set(name, value);
    return data;
  }

  async #send(data: FormData): Promise<Answer<Result>> {
    this.#notices.showProgress();
    if (this.#description.proofOfWork) data.set(PROOF_FIELD, await proveWork(this.#url));
    return post(this.#url, data, (loaded, total) => {
      this.#notices.showProgress(loaded, total);
      emit(this.#host, 'progress', { loaded, total });
    });
  }

  #fail(result: Result | undefined): void {
    if (!emit(this.#host, 'error', { result })) return;
    this.#notices.showFailure(result);
    this.#rules.showServerErrors(result?.errors ?? []);
    if (result?.redirect !== undefined) location.assign(new URL(result.redirect, this.#url));
  }

  #succeed(result: Result): void {
    const { redirect, texts } = this.#description;
    if (result.deliveryId !== undefined) void this.#follow(result);
    if (!emit(this.#host, 'success', { result })) return;
    this.#empty();
    this.#shown = result;
    const state = result.status === 'queued' ? 'pending' : 'delivered';
    this.#notices.showResult(noticeOf({ state, result }, texts)).scrollIntoView({ block: 'nearest' });
    if (redirect !== undefined) location.assign(new URL(redirect, this.#url));
  }

  async #follow(queued: Result): Promise<void> {
    const status = await followDelivery(
      besideForm(this.#url, `deliveries/${queued.deliveryId}`),
      () => this.#host.isConnected,
    );
    if (status === undefined || !emit(this.#host, 'settled', { deliveryId: queued.deliveryId, ...status })) return;
    if (this.#shown === queued) this.#notices.showResult(noticeOf(status, this.#description.texts));
  }

  #empty(): void {
    // An edit form would go back to the record as it was before this save.
    this.#form.hidden = this.#reshown || VERSION_FIELD in this.#tokens;
    // A field named "reset" hides the form's own method.
    HTMLFormElement.prototype.reset.call(this.#form);
  }

  #afterReset(): void {
    this.#rules.reset();
    this.mountWidgets();
  }

  #setBusy(busy: boolean): void {
    this.#busy = busy;
    this.#form.setAttribute('aria-busy', String(busy));
    if (!busy) this.#notices.hideProgress();
  }
}
