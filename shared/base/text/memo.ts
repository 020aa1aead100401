const MOST_ENTRIES = 2000;
const LONGEST_KEY = 256;

/** For a pure function of short texts that every post of a form repeats. Visitors choose them, so it is bounded. */
export function memoised<Value>(compute: (text: string) => Value): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => {
    const found = known.get(text);
    if (found !== undefined || text.length > LONGEST_KEY) return found ?? compute(text);
    // A copy, because a slice would keep the whole post that it was cut from.
    const key = structuredClone(text);
    const value = compute(key);
    if (known.size >= MOST_ENTRIES) known.clear();
    if (value !== undefined) known.set(key, value);
    return value;
  };
}
