import { SinkError } from '#shared/base/result/errors.ts';
import { memoised } from '#shared/base/text/memo.ts';
import { percentDecodeText } from '#shared/base/text/percent.ts';
import type { Method } from './schema.ts';
import type { Target } from './target.ts';

const DECODING_ROUNDS = 3;

const strictSegments = memoised((path): readonly string[] => path.split('/').map(percentDecodeText));

// The path as the laxest server would read it: decoded more than once, with backslashes as slashes (IIS),
// without ";parameters" (Tomcat), and in any letter case.
const laxSegments = memoised((path): readonly string[] => {
  let decoded = path;
  for (let round = 0; round < DECODING_ROUNDS; round += 1) decoded = percentDecodeText(decoded);
  const segments = decoded.toLowerCase().split(/[/\\]/);
  return segments.map((segment) => segment.replace(/;.*/s, '')).filter((segment) => segment !== '' && segment !== '.');
});

/** The target that a call belongs to. Where targets nest, the innermost decides, even if it refuses the method. */
export function findTarget(targets: Iterable<Target>, url: URL, method: Method): Target | undefined {
  const segments = laxSegments(url.pathname);
  const near = [...targets].filter(
    (target) => sameOrigin(target, url) && startsWith(segments, laxSegments(target.settings.url.pathname)),
  );
  const innermost = Math.max(...near.map(specificity));
  return near.find(
    (target) => specificity(target) === innermost && covers(target, url) && target.settings.methods.includes(method),
  );
}

/** Whether a parsed URL is inside a target, however the server there reads the path. */
export function covers(target: Target, url: URL): boolean {
  if (url.username || url.password || !sameOrigin(target, url) || climbs(url.pathname)) return false;
  return startsWith(strictSegments(url.pathname), strictSegments(target.settings.url.pathname.replace(/\/$/, '')));
}

/** Whether a path holds a ".." that the URL parser left alone, but that some server would act on. */
export function climbs(path: string): boolean {
  return laxSegments(path).some((segment) => /^\.\.[\s\0]*$/.test(segment));
}

/** The target's URL as a folder, for paths to be resolved against. */
export function baseUrl({ settings: { url } }: Target): URL {
  return url.pathname.endsWith('/') ? url : new URL(`${url.href}/`);
}

function sameOrigin({ wildcard, settings: { url: base } }: Target, url: URL): boolean {
  if (url.protocol !== base.protocol || url.port !== base.port) return false;
  if (!wildcard) return url.hostname === base.hostname;
  return url.hostname.endsWith(base.hostname.slice(1)) && /^[\w-]+(\.[\w-]+)+$/.test(url.hostname);
}

function specificity({ wildcard, settings: { url } }: Target): number {
  return (wildcard ? url.hostname.length : 1000) * 1000 + laxSegments(url.pathname).length;
}

function startsWith(segments: readonly string[], prefix: readonly string[]): boolean {
  return prefix.every((segment, index) => segments[index] === segment);
}

/** For a URL that was put together from values or links. */
export function requireOwnTarget(target: Target, url: URL, method: Method, targets: ReadonlyMap<string, Target>): void {
  if (findTarget([target, ...targets.values()], url, method) !== target)
    throw new SinkError('target_not_allowed', 'The URL or method is outside its target, or leads into another target.');
}
