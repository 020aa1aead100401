import type { Request } from 'express';

/** The first of `available` is the fallback. `asked` is the query's `lang`, which outranks Accept-Language. */
export function chooseLanguage(request: Request, asked: string | null, available: readonly string[]): string {
  const find = (tag: string): string | undefined => {
    const wanted = tag.toLowerCase().replace('_', '-');
    const base = wanted.replace(/-.*/, '');
    const match = (test: (language: string) => boolean): string | undefined =>
      available.find((language) => test(language.toLowerCase()));
    return (
      match((language) => language === wanted) ??
      match((language) => language === base) ??
      match((language) => language.startsWith(`${base}-`))
    );
  };
  const wishes = request.headers['accept-language'] === undefined ? [] : request.acceptsLanguages();
  return [asked ?? '', ...wishes].map(find).find(Boolean) ?? available[0] ?? 'en';
}
