const PERCENT = 0x25;

/** Percent-decodes as the URL standard does: into bytes, leaving a % that starts no escape as it is. */
export function percentDecode(input: Buffer): Buffer {
  if (!input.includes(PERCENT)) return input;
  const output = Buffer.allocUnsafe(input.length);
  let length = 0;
  for (let index = 0; index < input.length; index += 1) {
    const byte = input[index] ?? 0;
    const escaped = byte === PERCENT ? hexDigit(input[index + 1]) * 16 + hexDigit(input[index + 2]) : Number.NaN;
    output[length++] = Number.isNaN(escaped) ? byte : escaped;
    if (!Number.isNaN(escaped)) index += 2;
  }
  return output.subarray(0, length);
}

export function percentDecodeText(text: string): string {
  return text.includes('%') ? percentDecode(Buffer.from(text)).toString() : text;
}

function hexDigit(byte = 0): number {
  return Number.parseInt(String.fromCharCode(byte), 16);
}
