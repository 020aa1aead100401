import * as z from 'zod';
import { substitute } from '#shared/base/settings/substitution.ts';
import type { Substitution } from '#shared/base/settings/yaml-file.ts';
import { USER } from '#shared/io/identity/user.ts';

const declaring = z.object({ lists: z.record(z.string(), z.unknown()) });
const withParameters = z.object({ parameters: z.record(z.string(), z.unknown()) });

/** For formsink.yaml. In a list's `body` and `headers`, `${name}` may be the list's own parameter, or a claim. */
export function substitutionIn(folder: string): Substitution {
  return (text, [section, list = '', key], written) => {
    if (section !== 'lists' || (key !== 'body' && key !== 'headers')) return substitute(text, folder);
    const settings = declaring.safeParse(written).data?.lists[String(list)];
    const parameters = withParameters.safeParse(settings).data?.parameters ?? {};
    return text.replace(/\$\$\{|\$\{([^}:]*)[^}]*\}/g, (reference: string, name: string | undefined) => {
      if (name === undefined || name.startsWith(USER) || Object.hasOwn(parameters, name)) return reference;
      const value = substitute(reference, folder);
      // The body is read for references once more, and a variable's value holds none.
      return value === reference ? value : value.replaceAll('${', () => '$${');
    });
  };
}
