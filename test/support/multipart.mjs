// Plain JavaScript, because the benchmarks use it outside the test runner.
const BOUNDARY = 'formsink-test-boundary-5f2c';
export const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;

/** Fields are pairs, or an object. A value is text, bytes, a list of those, or { bytes, filename, type }. */
export function pairs(fields) {
  const entries = Array.isArray(fields) ? fields : Object.entries(fields);
  return entries.flatMap(([name, value]) => (value === undefined ? [] : [value].flat().map((each) => [name, each])));
}

export function multipart(fields) {
  const pieces = pairs(fields).flatMap(([name, value]) => {
    const { bytes, filename, type } = value.bytes === undefined ? { bytes: value } : value;
    const file = filename === undefined ? [] : ['; filename="', filename, '"'];
    const heading = [
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="`,
      name,
      '"',
      ...file,
      type ? `\r\nContent-Type: ${type}` : '',
    ];
    return [...heading, '\r\n\r\n', bytes, '\r\n'];
  });
  return Buffer.concat([...pieces, `--${BOUNDARY}--\r\n`].map((piece) => Buffer.from(piece)));
}
