/** Headers, by lower-case name, and what follows them. It is Latin-1 text, which keeps each byte as it is. */
export interface MimePart {
  readonly headers: Readonly<Record<string, string>>;
  readonly content: string;
}

const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"([^"]*)"|([^;\s]*))/g;

/** A parameter of a Content-Type, by its lower-case name. */
export function parameterOf(contentType: string, name: string): string | undefined {
  const found = [...contentType.matchAll(PARAMETER)].find(([, each]) => each?.toLowerCase() === name);
  return found?.[2] ?? found?.[3];
}

/** The parts of a multipart reply (RFC 2046, 5.1.1). Some servers end lines with LF, or leave the last part open. */
export function mimeParts(contentType: string, text: string): MimePart[] {
  const boundary = parameterOf(contentType, 'boundary');
  if (!boundary) return [];
  const delimiter = `\\r?\\n--${boundary.replace(/\W/g, '\\$&')}`;
  const [open = ''] = `\n${text}`.split(new RegExp(`${delimiter}--`), 1);
  return open
    .split(new RegExp(`${delimiter}(?=[ \\t]*\\r?\\n)`))
    .slice(1)
    .map(readPart);
}

/** The first line is not a header: it is the rest of a delimiter's, or an HTTP message's status. */
export function readPart(text: string): MimePart {
  const [head = '', content = ''] = text.split(/\r?\n\r?\n(.*)/s);
  const headers = head
    .split(/\r?\n(?![ \t])/)
    .slice(1)
    .map((line) => line.split(/:(.*)/s))
    .map(([name = '', value = '']) => [name.toLowerCase(), value.replace(/\r?\n/g, '').trim()]);
  return { headers: Object.fromEntries(headers), content };
}
