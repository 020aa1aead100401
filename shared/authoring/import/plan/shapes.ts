// Questions about the model that need no planning.
import { oneOf } from '#shared/base/text/wording.ts';
import type { Branch, Member, Part, Shape, Structure, Value } from '../model.ts';
import type { Alternative, Step } from './outline.ts';
import { inSentence, inWords, Names, nameFrom } from './words.ts';

const MOST_OPTIONS = 1000;
const MOST_IN_A_UNIT = 8;
const LONGEST_QUESTION = 50;

/** Those that a field can offer: none is blank, and none comes twice. */
export function optionsOf({ options = [] }: Value): NonNullable<Value['options']> {
  const distinct = new Map(options.filter(({ value }) => value.trim() !== '').map((each) => [each.value.trim(), each]));
  return distinct.size > MOST_OPTIONS ? [] : [...distinct.values()];
}

export function isEmptyElement({ shape }: Member): boolean {
  return shape.kind === 'structure' && shape.text === undefined && shape.parts().length === 0;
}

/** Such as an address, half of which would make no sense. */
export function isSmallAndFlat(structure: Structure): boolean {
  const parts = structure.parts();
  const isPlain = (part: Part): boolean =>
    part.kind === 'member' && (part.shape.kind === 'value' || part.shape.kind === 'constant');
  return structure.text === undefined && parts.length <= MOST_IN_A_UNIT && parts.every(isPlain);
}

export function hasRequiredRepeat(shape: Shape, levels: number = 2): boolean {
  if (shape.kind !== 'structure' || levels === 0) return false;
  return shape.parts().some((part) => {
    if (part.kind !== 'member' || part.min === 0 || part.shape.kind !== 'structure' || part.shape.text) return false;
    return part.max > 1 || hasRequiredRepeat(part.shape, levels - 1);
  });
}

export function alternativesOf(branches: readonly Branch[]): Alternative[] {
  const names = new Names();
  return branches.map(({ label, parts }) => {
    const first = firstMemberOf(parts);
    const name = label ?? first?.name ?? 'None';
    return { value: names.unique(nameFrom([name])), label: inWords(label ?? first?.label ?? name) };
  });
}

export function questionOf(alternatives: readonly Alternative[]): Step {
  const all = oneOf(alternatives.map(({ label }, index) => (index === 0 ? label : inSentence(label))));
  return { name: 'kind', label: all.length <= LONGEST_QUESTION ? all : 'Kind' };
}

function firstMemberOf([part]: readonly Part[]): Member | undefined {
  if (part === undefined || part.kind === 'member') return part;
  return firstMemberOf(part.kind === 'sequence' ? part.parts : (part.branches[0]?.parts ?? []));
}
