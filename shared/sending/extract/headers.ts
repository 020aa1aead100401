import { fixedHeaders } from '#shared/io/target/credentials.ts';
import type { Reply } from '#shared/io/target/request.ts';
import type { Target } from '#shared/io/target/target.ts';

const CREDENTIAL_HEADERS = /^(set-cookie2?|cookie|(proxy-)?(authorization|authentication-info))$/;

export function pickHeaders(spellings: readonly string[], target: Target, { headers }: Reply): Record<string, string> {
  return Object.fromEntries(
    spellings.flatMap((spelling) => {
      const name = spelling.toLowerCase();
      const value = Object.hasOwn(headers, name) ? headers[name] : undefined;
      // A target that echoes a header we sent would show the credential in it.
      const secret = CREDENTIAL_HEADERS.test(name) || fixedHeaders(target.settings)[name] === value;
      return value === undefined || secret ? [] : [[spelling, String(value)]];
    }),
  );
}
