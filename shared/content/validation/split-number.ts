import type { NumberFormat } from './rules.ts';
import { tidy } from './tidy.ts';

// A thousand and something to some people, and a little over one to others.
const ONE_GROUP = /^([1-9]\d{0,2})([.,])(\d{3})$/;
// In threes, or as in India in twos before the last three.
const GROUPS = /^([1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d\d)+_\d{3})$/;

export interface NumberParts {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

/** A number's sign and digits. None if the text is no number, and two if it can be read in two ways. */
export function splitNumber(typed: string, format: NumberFormat): NumberParts[] {
  const unit = format.unit && tidy(format.unit);
  const [, sign = '', rest = ''] = /^([-+]?)\s*(.*)$/s.exec(withoutUnit(typed, unit)) ?? [];
  // The unit may stand between the sign and the digits.
  const unsigned = sign && withoutUnit(typed, unit) === typed ? withoutUnit(rest, unit) : rest;
  return readingsOf(unsigned, format)
    .filter(([whole, fraction]) =>
      fraction === undefined ? /^\d+$/.test(whole) : /^\d*$/.test(whole) && /^\d+$/.test(fraction),
    )
    .map(([whole, fraction = '']) => ({ negative: sign === '-', whole: whole || '0', fraction }));
}

type Digits = readonly [whole: string, fraction?: string];

function readingsOf(text: string, format: NumberFormat): Digits[] {
  const { decimalSeparator, groupSeparator, pageSeparator = '.', places, rounding } = format;
  const [, before = '', mark, after = ''] = ONE_GROUP.exec(text) ?? [];
  if (decimalSeparator === undefined && mark !== undefined && mark !== pageSeparator) {
    // The language has it between groups, but some keypads have no other sign for decimals.
    const takesThreePlaces = places === undefined || places >= 3 || rounding !== undefined;
    return takesThreePlaces ? [[before + after], [before, after]] : [[before + after]];
  }
  const point = decimalSeparator === undefined ? decimalMarkIn(text, pageSeparator) : tidy(decimalSeparator);
  const [grouped = '', fraction, ...more] = text.split(point);
  if (more.length > 0) return [];
  if (groupSeparator !== undefined) return [[ungroup(grouped, format), fraction]];
  // Beside the author's own decimal separator, a point or a comma is more likely a slip than a group.
  return [[withoutGroups(grouped, decimalSeparator === undefined ? /[.,' ]/ : /[' ]/), fraction]];
}

/** The last of a point and a comma, unless that comes twice, and so stands between groups. */
function decimalMarkIn(text: string, pageSeparator: string): string {
  const last = /[.,](?=[^.,]*$)/.exec(text)?.[0];
  return last === undefined || text.indexOf(last) < text.lastIndexOf(last) ? pageSeparator : last;
}

function withoutGroups(text: string, separators: RegExp): string {
  const separator = separators.exec(text)?.[0];
  if (separator === undefined || text.includes('_')) return text;
  return GROUPS.test(text.replaceAll(separator, '_')) ? text.replaceAll(separator, '') : text;
}

function withoutUnit(text: string, unit: string | undefined): string {
  if (unit && text.startsWith(unit)) return text.slice(unit.length).trim();
  return unit && text.endsWith(unit) ? text.slice(0, -unit.length).trim() : text;
}

// Separators in the wrong places stay, and fail: with "." for groups, 1.5 must not become 15.
function ungroup(text: string, { groupSeparator = '', groupSize }: NumberFormat): string {
  const groups = text.split(tidy(groupSeparator) || ' ');
  // Groups of two end in one of three, as in India.
  const layout = new RegExp(
    `^[1-9]\\d{0,${groupSize - 1}}(_\\d{${groupSize}})*_\\d{${groupSize},${Math.max(3, groupSize)}}$`,
  );
  return !text.includes('_') && layout.test(groups.join('_')) ? groups.join('') : text;
}
