import { type Challenge, solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/web/pbkdf2';
import type { EmbeddedForm } from '#shared/content/description/description.ts';

export interface Answer<Content> {
  readonly content: Content;
  /** Whether sending again takes a new idempotency key. */
  readonly keySpent: boolean;
}

type Headers = Readonly<Record<string, string>>;

export function fetchForm(url: URL, headers?: Headers): Promise<EmbeddedForm> {
  return fetchJson(url, headers);
}

async function fetchJson<Content>(url: URL, headers?: Headers): Promise<Content> {
  const response = await fetch(url, { headers: { Accept: 'application/json', ...headers }, credentials: 'include' });
  if (!response.ok) throw new Error(`${url.pathname} answered ${response.status}.`);
  return response.json();
}

/** Another route of the service that serves this form, under whatever path it is mounted. */
export function besideForm(formUrl: URL, path: string): URL {
  return new URL(`${formUrl.pathname.replace(/forms\/[^/]+\/?$/, '')}${path}`, formUrl);
}

/** The value for the `altcha` field. */
export async function proveWork(formUrl: URL): Promise<string> {
  const challenge = await fetchJson<Challenge>(new URL(`${formUrl.pathname.replace(/\/$/, '')}/challenge`, formUrl));
  return btoa(JSON.stringify({ challenge, solution: await solveChallenge({ challenge, deriveKey }) }));
}

/** By XMLHttpRequest, because fetch does not report upload progress. It rejects if no answer of ours comes. */
export function post<Content>(
  url: URL,
  data: FormData,
  onProgress: (sent: number, total: number) => void,
  headers?: Headers,
): Promise<Answer<Content>> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', url);
    for (const [name, value] of Object.entries({ Accept: 'application/json', ...headers }))
      request.setRequestHeader(name, value);
    request.responseType = 'json';
    request.withCredentials = true;
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded, total);
    request.onloadend = () =>
      request.response?.status || request.response?.draft || request.response?.form
        ? resolve({
            content: request.response,
            keySpent: request.getResponseHeader('X-Idempotency-Key-Spent') !== null,
          })
        : reject(new Error('No result came.'));
    request.send(data);
  });
}
