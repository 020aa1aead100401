import fc from 'fast-check';

/** The same cases on every run. FORMSINK_SEED tries others. */
export function seeded(numRuns) {
  return { numRuns, seed: Number(process.env.FORMSINK_SEED ?? 20_261_220) };
}

/** Strings joined from the given troublesome pieces and from any other characters. */
export function textFrom(pieces, others = fc.string({ unit: 'binary', maxLength: 4 })) {
  return fc
    .array(fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...pieces) }, others), { maxLength: 24, size: 'max' })
    .map((parts) => parts.join(''));
}

/** A few bytes of a valid input, replaced, dropped or repeated. */
export function mutationsOf(valid) {
  const edit = fc.tuple(
    fc.nat(valid.length),
    fc.nat(8),
    fc.oneof(fc.uint8Array({ maxLength: 3 }), fc.nat(valid.length)),
  );
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) =>
    edits.reduce((bytes, [at, cut, insert]) => {
      const piece = typeof insert === 'number' ? valid.subarray(insert, insert + 12) : insert;
      return Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + cut)]);
    }, valid),
  );
}
