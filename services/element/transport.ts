import { type Challenge, solveChallenge } from 'altcha-lib';
import { deriveKey } from 'altcha-lib/algorithms/web/pbkdf2';
import type { Result } from '#shared/base/result/result.ts';
import type { EmbeddedForm } from '#shared/content/description/description.ts';

export interface Answer {
  readonly result: Result;
  /** Whether sending again takes a new idempotency key. */
  readonly keySpent: boolean;
}

export function fetchForm(url: URL): Promise<EmbeddedForm> {
  return fetchJson(url);
}

async function fetchJson<Content>(url: URL): Promise<Content> {
  const response = await fetch(url, { headers: { Accept: 'application/json' }, credentials: 'include' });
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

/** By XMLHttpRequest, because fetch does not report upload progress. It rejects if no result comes. */
export function postForm(url: URL, data: FormData, onProgress: (sent: number, total: number) => void): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', url);
    request.setRequestHeader('Accept', 'application/json');
    request.responseType = 'json';
    request.withCredentials = true;
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded, total);
    request.onloadend = () =>
      request.response?.status
        ? resolve({ result: request.response, keySpent: request.getResponseHeader('X-Idempotency-Key-Spent') !== null })
        : reject(new Error('No result came.'));
    request.send(data);
  });
}
