import type { EmbeddedForm } from '#shared/content/description/description.ts';
import { ACTION_FIELD, ownerOf, REMOVE_FIELD } from '#shared/content/description/pages.ts';
import { fieldNameOf } from '#shared/content/validation/rows.ts';

const PAUSE = 800;
const LONGEST_WAIT = 5000;
const RETRY = 10_000;

/** Stores what changes on a page as it is typed, and says so. Only those fields go, so that another tab's stay. */
export class Autosave {
  readonly #form: HTMLFormElement;
  readonly #description: EmbeddedForm;
  readonly #send: (data: FormData) => Promise<void>;
  readonly #changed = new Set<string>();
  #since = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #saving: Promise<void> = Promise.resolve();

  constructor(form: HTMLFormElement, description: EmbeddedForm, send: (data: FormData) => Promise<void>) {
    this.#form = form;
    this.#description = description;
    this.#send = send;
    const note = ({ target }: Event): void => {
      const name = target instanceof Element ? target.closest<HTMLElement>('[data-field]')?.dataset.field : undefined;
      if (name === undefined) return;
      if (this.#changed.size === 0) this.#since = Date.now();
      this.#changed.add(ownerOf(name));
      this.#say('');
      this.#later(Math.min(PAUSE, this.#since + LONGEST_WAIT - Date.now()));
    };
    form.addEventListener('input', note);
    // Before the row is gone.
    form.addEventListener(
      'click',
      (event) => event.target instanceof Element && event.target.matches('.fs-row-remove') && note(event),
      true,
    );
  }

  /** Saves now what has changed. */
  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#saving = this.#saving.then(() => this.#save());
    return this.#saving;
  }

  /** Waits for a save that is under way, and starts none. */
  settle(): Promise<void> {
    clearTimeout(this.#timer);
    return this.#saving;
  }

  /** The whole page has been stored. */
  forget(): void {
    clearTimeout(this.#timer);
    this.#changed.clear();
  }

  #later(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.flush(), milliseconds);
  }

  async #save(): Promise<void> {
    const names = [...this.#changed];
    if (names.length === 0) return;
    this.#changed.clear();
    const { stop, texts, fields } = this.#description;
    const hidden = fields.flatMap((field) => (field.hidden ? field.rules.name : []));
    const data = new FormData();
    data.set(ACTION_FIELD, 'keep');
    // A box that was unticked is in no post, so each field is emptied first.
    for (const name of names) data.append(name, '');
    // A file is removed only when the page is left, since that box can still be unticked.
    for (const [name, value] of new FormData(this.#form))
      if ((name.startsWith('_') && name !== REMOVE_FIELD) || [...names, ...hidden].includes(ownerOf(fieldNameOf(name))))
        data.append(name, value);
    try {
      await this.#send(data);
      if (stop?.lasts && this.#changed.size === 0) this.#say(texts.autosaved);
    } catch {
      for (const name of names) this.#changed.add(name);
      if (stop?.lasts) this.#say(texts.notSaved, true);
      if (this.#form.isConnected) this.#later(RETRY);
    }
  }

  #say(text: string, hasFailed: boolean = false): void {
    const status = this.#form.querySelector('[data-saved]');
    status?.toggleAttribute('data-failed', hasFailed);
    if (status && status.textContent !== text) status.textContent = text;
  }
}
