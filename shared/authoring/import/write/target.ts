import { parseHttpUrl } from '#shared/base/http/syntax.ts';
import type { Auth, RequestModel } from '../model.ts';
import type { Secret } from '../plan/outline.ts';
import { slugFrom } from '../plan/words.ts';
import { secretName } from './references.ts';
import { type Content, constantText, Remarked, unlessEmpty } from './yaml.ts';

const FILLER = /^(the|web|www|api|rest|soap|service|services|srv|com|org|net|v?\d*)$/;

/** What a form needs of its target. */
export interface TargetNeeds {
  /** The name that it gets if that is free. */
  readonly name: string;
  /** Without its query. */
  readonly url?: URL;
  readonly fixedQuery: URLSearchParams;
  readonly auth?: Auth;
  readonly request: RequestModel;
  readonly secrets: readonly string[];
  readonly secretHeaders: readonly string[];
}

/** `base` replaces the description's own address. */
export function targetNeeds(request: RequestModel, secrets: readonly Secret[], base: string | undefined): TargetNeeds {
  const { service, query, headers } = request;
  const parsed = parseHttpUrl(base ?? service.url ?? '');
  // With a wildcard, a description would open a whole domain.
  const given = parsed && /^[^*{}$]+$/.test(parsed.host) ? parsed : undefined;
  const keyInQuery = query.find(({ isSecret }) => isSecret)?.name;
  let { auth } = service;
  if (given?.username) auth = { type: 'basic' };
  else if (keyInQuery !== undefined) auth ??= { type: 'apiKey', query: keyInQuery };
  return {
    name: shortName(service.name) || shortName(parseHttpUrl(service.url ?? '')?.hostname ?? '') || 'api',
    url: given && new URL(given.origin + given.pathname),
    fixedQuery: new URLSearchParams(given?.search),
    auth,
    request,
    secrets: [...new Set(secrets.map(secretName))],
    secretHeaders: headers.filter(({ isSecret }) => isSecret).map(({ name }) => name),
  };
}

function shortName(name: string): string {
  const words = slugFrom(name).split('-');
  return words
    .filter((word) => !FILLER.test(word))
    .slice(0, 2)
    .join('-');
}

/** `variable` gives what stands for the environment variable with that ending. */
export function targetContent(needs: TargetNeeds, variable: (ending: string) => string): Content {
  const { url, auth, request, secrets, secretHeaders } = needs;
  return {
    url: url ? constantText(url.href) : variable('url'),
    odata: request.service.odata === 2 ? true : request.service.odata,
    methods: request.method === 'patch' ? ['get', 'post', 'put', 'delete', 'patch'] : undefined,
    auth: auth && authContent(auth, variable),
    headers: unlessEmpty(new Map(secretHeaders.map((name) => [name, variable(name.replace(/^x-/i, ''))]))),
    secrets: unlessEmpty(new Map(secrets.map((name) => [name, variable(name)]))),
    allowUnsigned: new Remarked(false, "Only your form files reach it, and no visitor's own ddc.* post."),
    ordered: new Remarked(
      request.creates ? false : undefined,
      'New records need not wait for each other, if you queue them.',
    ),
  };
}

function authContent(auth: Auth, variable: (ending: string) => string): Content {
  const { type } = auth;
  switch (auth.type) {
    case 'bearer':
      return { type, token: variable('token') };
    case 'apiKey':
      return {
        type,
        ...('header' in auth ? { header: constantText(auth.header) } : { query: constantText(auth.query) }),
        key: variable('key'),
      };
    case 'oauth2': {
      const scope = auth.scope && constantText(auth.scope);
      return {
        type,
        tokenUrl: constantText(auth.tokenUrl),
        clientId: variable('client id'),
        clientSecret: variable('client secret'),
        scope: scope || undefined,
      };
    }
    default:
      return { type, username: variable('username'), password: variable('password') };
  }
}
