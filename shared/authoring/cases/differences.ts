/** Only what `expected` names is compared, but a list must be of the same length. */
export function differences(path: string, actual: unknown, expected: unknown): string[] {
  const mismatch = [`${path}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual) ?? 'nothing'}`];
  if (expected === undefined) return [];
  if (typeof expected !== 'object' || expected === null)
    return typeof actual !== 'object' && actual !== undefined && String(actual) === String(expected) ? [] : mismatch;
  if (typeof actual !== 'object' || actual === null) return mismatch;
  if (Array.isArray(expected) && (!Array.isArray(actual) || actual.length !== expected.length)) return mismatch;
  return Object.entries(expected).flatMap(([key, value]) =>
    differences(`${path}.${key}`, Reflect.get(actual, key), value),
  );
}
