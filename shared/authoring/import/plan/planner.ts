import type { Branch, Choice, Constant, Member, Part, Shape, Structure, Value } from '../model.ts';
import { asChoice, asOptional, asRows, mayBeEmpty } from './conditions.ts';
import { type Alternative, joined, NOTHING, type Node, newField, type Omission, type Outline } from './outline.ts';
import { type Position, pathOf, positionOf, rankOf, UNWANTED } from './position.ts';
import {
  alternativesOf,
  hasRequiredRepeat,
  isAlphabetical,
  isEmptyElement,
  isSmallAndFlat,
  optionsOf,
  questionOf,
} from './shapes.ts';

const MOST_COPIES = 20;
const DEEPEST = 100;

export class TooLarge extends Error {}

/** Walks a request, and outlines what is required and what `takes` wants besides. */
export class Planner {
  readonly #takes: (candidate: Omission) => boolean;
  #room: number;

  /** It throws a TooLarge once it has met more than `room` parts. */
  constructor(takes: (candidate: Omission) => boolean, room: number) {
    this.#takes = takes;
    this.#room = room;
  }

  parts(parts: readonly Part[], at: Position): Outline {
    const outlines = parts.map((part, index) => this.#part(part, positionOf(parts, index, at)));
    if (!isAlphabetical(parts)) return joined(outlines);
    // That order says nothing, so what is required is asked first.
    const isOptional = (outline: Outline): number => Number(!outline.fields.some(({ required }) => required === true));
    return { ...joined(outlines), fields: joined(outlines.toSorted((a, b) => isOptional(a) - isOptional(b))).fields };
  }

  #part(part: Part, at: Position): Outline {
    if (--this.#room < 0 || at.ancestors.length > DEEPEST) throw new TooLarge();
    // Such a choice is a bag, from which any may be taken.
    if (part.kind === 'choice' && part.min === 0 && part.max >= part.branches.length && part.max > 1)
      return this.parts(
        part.branches.map(({ parts }): Part => ({ kind: 'sequence', parts, min: 0, max: part.max })),
        at,
      );
    const [only, ...more] = part.kind === 'sequence' ? part.parts : [];
    if (only && more.length === 0)
      return this.parts([{ ...only, min: only.min * part.min, max: only.max * part.max }], at);
    if (part.min === 0) return this.#optional(part, at);
    return part.kind === 'member' && part.nillable && at.syntax === 'xml'
      ? this.#nillable(part, at)
      : this.#present(part, at);
  }

  #optional(part: Part, outer: Position): Outline {
    if (part.max === 0 || (part.kind === 'member' && part.shape.kind === 'constant')) return NOTHING;
    const at = { ...outer, depth: outer.depth + 1 };
    const [first] = part.kind === 'member' ? [] : alternativesOf(part.kind === 'choice' ? part.branches : [part]);
    const path = first ? pathOf({ ...at, steps: [...at.steps, { name: first.value }] }) : pathOf(at);
    const omission = { key: at.unit ?? at.key, path, depth: at.depth, rank: rankOf(part, at), isBranch: false };
    if (!(part.kind === 'member' && part.isSecret) && !this.#takes(omission))
      return { ...NOTHING, omissions: [omission] };
    if (part.kind === 'member' && at.syntax === 'xml' && isEmptyElement(part)) return marker(part, at);
    const outline = this.#present(part, at);
    if (outline.gaps.length > 0)
      return { ...NOTHING, notes: [`Left out ${path}, since ${outline.gaps[0]?.replace(`${path} `, () => 'it ')}.`] };
    if (outline.secrets.length > 0) return outline;
    if (outline.fields.length === 0) return { ...NOTHING, omissions: outline.omissions, notes: outline.notes };
    return asOptional(outline, part.kind === 'member');
  }

  /** It may be left blank, and is then sent as nil. */
  #nillable(member: Member, at: Position): Outline {
    const { shape } = member;
    // Attributes are required even of a nil element.
    const hasAttributes =
      shape.kind === 'structure' &&
      shape.parts().some((part) => part.kind === 'member' && part.isAttribute && part.min > 0);
    if (hasAttributes || member.max > 1 || member.isSecret || (shape.kind !== 'structure' && shape.kind !== 'value'))
      return this.#present(member, at);
    const outline = this.#present(member, at);
    if (outline.secrets.length > 0) return outline;
    if (outline.gaps.length > 0 || outline.fields.length === 0)
      return {
        ...NOTHING,
        omissions: outline.gaps.length > 0 ? [] : outline.omissions,
        nodes: [{ member, nil: true }],
      };
    const optional = asOptional(outline, true);
    return { ...optional, nodes: outline.nodes.map((node) => ({ ...node, nil: true, keep: true })) };
  }

  #present(part: Part, at: Position): Outline {
    if (part.kind === 'member')
      return part.max > 1 || part.isList ? this.#repeated(part, at) : this.#once(part, part.shape, at);
    const once = (each: Position): Outline =>
      part.kind === 'choice' ? this.#choice(part, each) : this.parts(part.parts, each);
    return part.max > 1 ? copies(part.min, at, once) : once(at);
  }

  #repeated(member: Member, at: Position): Outline {
    const { shape, min, max, help } = member;
    if (shape.kind === 'value' && at.syntax !== 'parameter' && max > 1) {
      const options = optionsOf(shape).length;
      if (shape.type === 'file' || (options > 1 && options <= max)) return valueIn(member, shape, at, max);
    }
    // Of an order with its lines, a form takes one order and many lines.
    const mayBeGroup = at.mayRepeat && max > 1 && !(min <= 1 && hasRequiredRepeat(shape));
    const row = mayBeGroup ? this.#once(member, shape, { ...at, mayRepeat: false }) : NOTHING;
    let outline: Outline;
    if (row.fields.length > 0) outline = asRows(at.steps, row, min, max, help);
    else if (mayBeGroup && min <= 1) outline = row;
    else outline = copies(min, at, (each) => this.#once(member, shape, each), max > 1);
    if (at.syntax === 'xml') return outline;
    return { ...outline, nodes: [{ member, entries: outline.gaps.length > 0 ? [] : outline.nodes }] };
  }

  #once(member: Member, shape: Shape, at: Position): Outline {
    switch (shape.kind) {
      case 'value':
      case 'constant':
        return valueIn(member, shape, at, 1);
      case 'structure':
        return this.#structure(member, shape, at);
      case 'variants': {
        const plan = (index: number, each: Position): Outline =>
          this.#once(member, shape.variants[index]?.shape ?? shape, each);
        const steps = [...at.steps, { name: 'kind', label: 'Kind' }];
        return this.#alternatives(
          alternativesOf(shape.variants.map(({ label }) => ({ label, parts: [] }))),
          plan,
          at,
          steps,
          member.help,
        );
      }
      case 'unfillable':
        return {
          ...NOTHING,
          nodes: at.syntax === 'xml' ? [] : [{ member, children: [] }],
          gaps: [`${pathOf(at)} ${shape.reason}`],
        };
    }
  }

  #structure(member: Member, structure: Structure, outer: Position): Outline {
    const { identity, text, xsiType } = structure;
    if (outer.ancestors.includes(identity))
      return {
        ...NOTHING,
        nodes: [{ member, children: [] }],
        gaps: [`${pathOf(outer)} has the type of a part around it`],
      };
    // The optional attributes of a value, such as its language or code list, are rarely a visitor's business.
    const at = { ...outer, ancestors: [...outer.ancestors, identity], penalty: outer.penalty + (text ? UNWANTED : 0) };
    const own = text ? valueIn(member, text, outer, 1) : NOTHING;
    const unit = outer.steps.length > 0 && isSmallAndFlat(structure) ? `${at.key}/*` : undefined;
    const inner = this.parts(structure.parts(), { ...at, unit });
    const all = joined([own, inner]);
    const node: Node = {
      member,
      slot: own.nodes[0]?.slot,
      children: inner.nodes,
      xsiType,
      keep: mayBeEmpty(all.fields),
    };
    // A part that is there, but has no field yet, wants at least one.
    const [best] = all.fields.length > 0 ? [] : all.omissions.toSorted((a, b) => a.rank - b.rank);
    const omissions = all.omissions.map((each) =>
      each === best ? { ...each, rank: each.rank - (at.depth === 0 ? 40 : 20) } : each,
    );
    return { ...all, omissions, nodes: [node] };
  }

  #choice({ branches }: Choice, at: Position): Outline {
    const alternatives = alternativesOf(branches);
    const plan = (index: number, each: Position): Outline => this.#branch(branches[index], each);
    return this.#alternatives(alternatives, plan, at, [...at.steps, questionOf(alternatives)]);
  }

  #branch(branch: Branch | undefined, at: Position): Outline {
    const [only, ...more] = branch?.parts ?? [];
    // Choosing it is what says that it is there.
    return this.parts(
      only && more.length === 0 ? [{ ...only, min: Math.max(1, only.min) }] : (branch?.parts ?? []),
      at,
    );
  }

  /** The first that can be filled in is always taken. With only one, there is nothing to ask. */
  #alternatives(
    alternatives: readonly Alternative[],
    plan: (index: number, at: Position) => Outline,
    at: Position,
    steps: Position['steps'],
    help?: string,
  ): Outline {
    const taken: [Alternative, Outline][] = [];
    const omissions: Omission[] = [];
    const unfit: Outline[] = [];
    for (const [index, alternative] of alternatives.entries()) {
      if (--this.#room < 0) throw new TooLarge();
      const key = `${at.key}|${index}`;
      const path = `${pathOf(at)} as ${alternative.value}`;
      const omission = { key, path, depth: at.depth + 1, rank: at.penalty + at.steps.length, isBranch: at.depth === 0 };
      if (taken.length > 0 && !this.#takes(omission)) {
        omissions.push(omission);
        continue;
      }
      const outline = plan(index, { ...at, key, depth: at.depth + (taken.length > 0 ? 1 : 0) });
      if (outline.gaps.length === 0) taken.push([alternative, outline]);
      else unfit.push(outline);
    }
    const [first] = taken;
    if (first === undefined) return unfit[0] ?? { ...NOTHING, gaps: [`${pathOf(at)} has no shape that can be sent`] };
    const notes = unfit.map(({ gaps }) => `Left out an alternative, since ${gaps[0]}.`);
    return joined([taken.length > 1 ? asChoice(steps, taken, help) : first[1], { ...NOTHING, omissions, notes }]);
  }
}

function valueIn(member: Member, shape: Value | Constant, at: Position, most: number): Outline {
  if (shape.kind === 'constant') return { ...NOTHING, nodes: [{ member, slot: shape }] };
  const [only, ...others] = optionsOf(shape);
  if (only && others.length === 0 && member.min > 0 && !member.isList) {
    const isLiteral = ['integer', 'number', 'boolean'].includes(shape.type) && !shape.isQuoted;
    return { ...NOTHING, nodes: [{ member, slot: { kind: 'constant', text: only.value, isLiteral } }] };
  }
  if (member.isSecret) {
    const secret = { kind: 'secret', name: member.name } as const;
    return { ...NOTHING, nodes: [{ member, slot: secret }], secrets: [secret] };
  }
  const steps = at.steps.length > 0 ? at.steps : [{ name: member.name, label: member.label }];
  const field = newField(steps, { kind: 'value', value: shape, most }, member.help);
  return { ...NOTHING, nodes: [{ member, slot: { kind: 'field', field } }], fields: [field] };
}

function marker(member: Member, at: Position): Outline {
  const field = Object.assign(newField(at.steps.length > 0 ? at.steps : [member], { kind: 'marker' }, member.help), {
    required: false,
  });
  const node: Node = { member, children: [], when: { kind: 'begun', fields: [field] }, needsCondition: true };
  return { ...NOTHING, nodes: [node], fields: [field] };
}

/** As few as are required, for what repeats where there can be no group. */
function copies(min: number, at: Position, plan: (at: Position) => Outline, repeats: boolean = true): Outline {
  if (min > MOST_COPIES) return { ...NOTHING, gaps: [`${pathOf(at)} must come ${min} times`] };
  const all = joined(
    Array.from({ length: Math.max(1, min) }, (_, index) =>
      plan(min > 1 ? { ...at, steps: [...at.steps, { name: String(index + 1) }] } : at),
    ),
  );
  const note = `${pathOf(at)} may repeat, but the form takes just ${Math.max(1, min)}.`;
  return repeats && all.fields.length > 0 ? { ...all, notes: [...all.notes, note] } : all;
}
