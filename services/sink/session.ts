import { parse, serialize } from 'cookie';
import type { Request, Response } from 'express';
import { sealData, unsealData } from 'iron-session';
import * as z from 'zod';
import { tooLarge } from '#shared/base/result/errors.ts';
import { StateStore } from '#shared/io/store/states.ts';
import type { Runtime } from '#shared/project/runtime.ts';
import type { Settings } from '#shared/project/schema.ts';
import { EMPTY_STATE, type RenderState } from '#shared/sending/ddc/render-state.ts';
import { cookieAttributes } from './cookie-attributes.ts';

// Sealing adds a third and 300 bytes. With the cookie's attributes that stays under browsers' 4,096 bytes,
// and with the other headers under the 4 KB that nginx allows an upstream by default.
const LARGEST_IN_COOKIE = 2000;

const stateSchema = z.object({
  renderParameters: z.array(z.tuple([z.string(), z.array(z.string())])),
  sessionAttributes: z.array(z.tuple([z.string(), z.string()])),
});
/** The cookie holds the state's JSON, or else its id in the store. */
const cookieSchema = z.object({ version: z.literal(1), json: z.string().optional(), id: z.string().optional() });

type CookieContent = z.output<typeof cookieSchema>;

export class Sessions {
  readonly #settings: Settings;
  readonly #overflow: StateStore;
  readonly #newest: Record<string, string>;
  readonly #all: Record<string, string>;

  constructor({ config, keyring, store }: Runtime) {
    this.#settings = config.settings;
    this.#overflow = new StateStore(store, keyring.keys('store'));
    // A seal names its password by number. Taking the number from the key keeps it valid when the list shifts.
    const passwords = keyring.keys('cookie').map((key) => [key.readUInt32BE(), key.toString('hex', 4)] as const);
    this.#newest = Object.fromEntries(passwords.slice(0, 1));
    this.#all = Object.fromEntries(passwords);
  }

  async read(request: Request): Promise<RenderState> {
    return fromJson(await this.#jsonOf(await this.#unseal(request)));
  }

  /** Writes the cookie only if the state has changed. */
  async update(request: Request, response: Response, change: (state: RenderState) => RenderState): Promise<void> {
    const { cookie, limits } = this.#settings;
    const previous = await this.#unseal(request);
    const before = fromJson(await this.#jsonOf(previous));
    const json = toJson(change(before));
    if (json === toJson(before)) return;
    if (Buffer.byteLength(json) > limits.state) throw tooLarge('The render state is too large', 'state', limits.state);
    const fits = Buffer.byteLength(JSON.stringify(json)) <= LARGEST_IN_COOKIE;
    const content: CookieContent = fits
      ? { version: 1, json }
      : { version: 1, id: await this.#overflow.save(json, cookie.maxAge, previous?.id) };
    const maxAge = Math.ceil(cookie.maxAge / 1000);
    const sealed = await sealData(content, { password: this.#newest, ttl: maxAge });
    response.append('Set-Cookie', serialize(cookie.name, sealed, { maxAge, ...cookieAttributes(cookie, request) }));
  }

  async #unseal(request: Request): Promise<CookieContent | undefined> {
    const sealed = parse(request.headers.cookie ?? '')[this.#settings.cookie.name];
    if (!sealed) return undefined;
    // A damaged cookie is an empty session.
    return cookieSchema.safeParse(await unsealData(sealed, { password: this.#all }).catch(() => undefined)).data;
  }

  async #jsonOf(content: CookieContent | undefined): Promise<string | undefined> {
    return content?.id === undefined ? content?.json : this.#overflow.load(content.id);
  }
}

function toJson({ renderParameters, sessionAttributes }: RenderState): string {
  return JSON.stringify({ renderParameters: [...renderParameters], sessionAttributes: [...sessionAttributes] });
}

function fromJson(json: string | undefined): RenderState {
  if (json === undefined) return EMPTY_STATE;
  const { renderParameters, sessionAttributes } = stateSchema.parse(JSON.parse(json));
  return { renderParameters: new Map(renderParameters), sessionAttributes: new Map(sessionAttributes) };
}
