// Bounds are worked on as whole multiples of ten to the minus `scale`, so that no digit is lost.

/** In canonical form, as -12.5. */
export function scaledText(scaled: bigint, scale: number): string {
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(scale + 1, '0');
  const fraction = digits.slice(-scale).replace(/0+$/, '');
  return `${scaled < 0n ? '-' : ''}${digits.slice(0, -scale)}${fraction && `.${fraction}`}`;
}

/** The least multiple of `step` that is not below it. */
export function roundedUp(scaled: bigint, step: bigint): bigint {
  return scaled + ((step - (scaled % step)) % step);
}
