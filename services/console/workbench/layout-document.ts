const XML_TOKEN = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<[^/>][^>]*(?<!\/)>[^<]*<\/[^>]+>|<[^>]+>|[^<]+/gs;
const JSON_TOKEN = /"(?:[^"\\]+|\\.)*"|\{\}|\[\]|[{}[\],:]|[^"{}[\],:]+/g;
const LONGEST_LINE = 400;

/** A serialised document with one node to a line, so that a diff is easy to read. It is only for showing. */
export function layOut(document: string): string {
  const lines = document.startsWith('<') ? xmlLines(document) : jsonLines(document);
  return lines.map((line) => `${line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line}\n`).join('');
}

function xmlLines(xml: string): string[] {
  let depth = 0;
  return (xml.match(XML_TOKEN) ?? [])
    .filter((token) => token.trim() !== '')
    .map((token) => {
      if (token.startsWith('</')) depth -= 1;
      const line = '  '.repeat(depth) + token.trim();
      if (/^<[^/!?][^>]*(?<!\/)>$/.test(token)) depth += 1;
      return line;
    });
}

function jsonLines(json: string): string[] {
  let depth = 0;
  const pieces = (json.match(JSON_TOKEN) ?? []).map((token) => {
    if (token === '{' || token === '[') return `${token}\n${'  '.repeat(++depth)}`;
    if (token === '}' || token === ']') return `\n${'  '.repeat(--depth)}${token}`;
    if (token === ',') return `,\n${'  '.repeat(depth)}`;
    return token === ':' ? ': ' : token;
  });
  return pieces.join('').split('\n');
}
