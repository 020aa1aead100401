export interface Position {
  readonly line: number;
  readonly column: number;
}

export function positionAt(text: string, offset: number): Position {
  let line = 1;
  let lineStart = 0;
  for (const lineEnd of text.slice(0, offset).matchAll(/\r\n?|\n/g)) {
    line += 1;
    lineStart = lineEnd.index + lineEnd[0].length;
  }
  return { line, column: offset - lineStart + 1 };
}

/** Input that breaks the rules of its format, and where. */
export class MalformedError extends Error {
  readonly position: Position;

  constructor(message: string, position: Position = { line: 1, column: 1 }) {
    super(message);
    this.position = position;
  }

  describe(): string {
    return `line ${this.position.line}, column ${this.position.column}: ${this.message}`;
  }
}
