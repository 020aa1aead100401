import * as z from 'zod';

// What is not code, so that a colon or semicolon inside it counts for nothing; then a cast, a parameter, and the rest.
const TOKEN =
  /\b[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|"[^"]*"|--.*?(?=\n|$)|\/\*.*?\*\/|(\$\w*\$).*?\1|::|:(\p{L}[\p{L}\p{N}_]*(?:\.[\p{L}\p{N}_]+)*)|:\{([^{}]+)\}|;|\$\d|['"]/gsu;

/** SQL from the configuration, cut at its parameters. */
export interface Statement {
  /** One more than there are names. */
  readonly pieces: readonly string[];
  readonly names: readonly string[];
}

export const statementSchema = z.string().transform((source, context): Statement => {
  const text = source.trim().replace(/;$/, '');
  const pieces: string[] = [];
  const names: string[] = [];
  let start = 0;
  for (const { 0: token, 2: plain, 3: braced, index } of text.matchAll(TOKEN)) {
    const name = plain ?? braced;
    if (token === ';') context.addIssue('Give one statement.');
    else if (/^\$\d$/.test(token)) context.addIssue('Write a parameter as :name.');
    else if (token.length === 1) context.addIssue('A quote is not closed.');
    if (name === undefined) continue;
    pieces.push(text.slice(start, index));
    names.push(name);
    start = index + token.length;
  }
  if (text === '') context.addIssue('Give one statement.');
  return { pieces: [...pieces, text.slice(start)], names };
});

/** The text with the driver's own marks, which are numbered from 1. */
export function withMarks({ pieces }: Statement, mark: (position: number) => string): string {
  return pieces.map((piece, index) => (index === 0 ? piece : mark(index) + piece)).join('');
}
