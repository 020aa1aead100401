import { PAGE_FIELD } from '#shared/content/description/pages.ts';
import { Controller } from './controller.ts';
import { element, emit } from './dom.ts';
import { Journey } from './journey.ts';
import { besideForm, fetchForm } from './transport.ts';
import { VisitMemory } from './visit-memory.ts';
import { type WidgetFactory, widgets } from './widgets.ts';

/** Embeds the named form at `src`, or enhances the `<form>` inside it. */
class FormsinkForm extends HTMLElement {
  #controller: Controller | Journey | undefined;
  #started = false;

  static defineWidget(name: string, create: WidgetFactory): void {
    widgets.set(name, create);
    for (const host of document.querySelectorAll('formsink-form'))
      if (host instanceof FormsinkForm) host.#controller?.mountWidgets(name);
  }

  connectedCallback(): void {
    if (this.#started) return;
    this.#started = true;
    // While the page is being parsed, the author's markup may not be inside yet.
    if (document.readyState === 'loading') document.addEventListener('DOMContentLoaded', () => void this.#start());
    else queueMicrotask(() => void this.#start());
    this.addEventListener('keydown', ({ key }) => key === 'Escape' && this.#dismissTooltips(true));
    for (const type of ['focusin', 'pointerover']) this.addEventListener(type, () => this.#dismissTooltips(false));
  }

  async #start(): Promise<void> {
    const url = new URL(
      this.getAttribute('src') ?? this.querySelector('form')?.getAttribute('action') ?? location.href,
      document.baseURI,
    );
    const language = this.closest('[lang]')?.getAttribute('lang');
    if (language && !url.searchParams.has('lang')) url.searchParams.set('lang', language);
    try {
      const memory = new VisitMemory(url);
      // What the server has rendered is what its address and cookie say.
      const isRendered = this.querySelector('.fs-form') !== null;
      const description = await (isRendered
        ? fetchForm(url)
        : fetchForm(memory.place ? memory.urlOf(memory.place) : url, memory.headers));
      if (!this.hasAttribute('unstyled')) addStyles(besideForm(url, 'assets/formsink.css'));
      if (this.querySelector('form, .fs-outcome') === null) {
        this.dir ||= description.direction;
        this.innerHTML = description.html;
      }
      const form = this.querySelector('form');
      // An author's own markup has all of a long form's fields, and posts them at once.
      if (description.stop && (form === null || form.querySelector(`[name=${PAGE_FIELD}]`)))
        this.#controller = new Journey(this, url, description);
      else if (form) this.#controller = new Controller(this, form, url, description);
      emit(this, 'ready');
    } catch (error) {
      // The author's own markup, a form or a link, still works without us.
      if (emit(this, 'error', { error }) && this.textContent.trim() === '' && this.childElementCount === 0) {
        this.append(element('p', { role: 'alert', lang: 'en', dir: 'ltr' }, 'The form cannot be loaded right now.'));
      }
    }
  }

  #dismissTooltips(dismissed: boolean): void {
    for (const tip of this.querySelectorAll('.fs-tip')) tip.toggleAttribute('data-dismissed', dismissed);
  }
}

// First in the head, so that the site's own rules win.
function addStyles({ href }: URL): void {
  if (![...document.querySelectorAll('link')].some((link) => link.href === href))
    document.head.prepend(element('link', { rel: 'stylesheet', href }));
}

if (customElements.get('formsink-form') === undefined) customElements.define('formsink-form', FormsinkForm);
