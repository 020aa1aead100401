import { badParameter, SinkError, validationFailed } from '#shared/base/result/errors.ts';
import { quote } from '#shared/base/text/wording.ts';
import {
  type DocumentNode,
  EditError,
  type Filling,
  type Fragment,
  MisfitError,
  type ParsedDocument,
  type Placement,
} from '#shared/content/document/document.ts';
import { parsing } from '#shared/content/document/parsing.ts';
import { fillPlaceholders, placeholdersIn, textFor, WHOLE_VALUE } from '#shared/content/document/placeholder.ts';
import { contextOf } from '#shared/content/profile/profile.ts';
import { type BoundOperation, takesMarkup } from '../admit/admit.ts';
import type { Action } from '../submission/submission.ts';
import type { PostBudget } from './post-budget.ts';

const PLACEMENTS: Partial<Record<Action, Placement>> = {
  addChild: 'child',
  addPredecessor: 'before',
  addSuccessor: 'after',
};

/** An operation whose values and template have been read. One that writes is skipped if it has no value. */
export interface Edit {
  readonly operation: BoundOperation;
  readonly fillings: readonly Filling[];
  readonly template?: string;
}

export function applyEdit(document: ParsedDocument, edit: Edit, budget: PostBudget): void {
  const { action, attribute, profile, selector, field } = edit.operation;
  if (edit.fillings.length === 0 && action !== 'remove') return;
  budget.takeBytes(filledSize(edit));
  budget.takeWalk(document.nodeCount());
  try {
    const nodes = contextOf(profile, document).select(selector);
    if (action === 'remove') {
      for (const node of nodes) node.remove();
      return;
    }
    const [node] = nodes;
    if (node === undefined)
      throw new SinkError('node_not_found', `The attribute ${quote(attribute)} selects nothing in the template.`);
    parsing(edit.template === undefined ? `The value of ${field}` : `The value template of ${field}`, () =>
      write(node, edit),
    );
  } catch (error) {
    if (error instanceof MisfitError) throw validationFailed([{ field, code: error.rule, message: error.message }]);
    throw error instanceof EditError ? badParameter(`The attribute ${quote(attribute)} ${error.message}.`) : error;
  }
}

function write(node: DocumentNode, { operation, fillings: all, template }: Edit): void {
  const isText = !takesMarkup(operation);
  if (isText && operation.setsAll && node.isList()) {
    const given = all.filter(({ value, filename }) => value !== '' || filename !== undefined);
    node.setTexts(given.map((filling) => fillPlaceholders(template ?? WHOLE_VALUE, filling)));
    return;
  }
  const fillings = operation.action === 'set' && all.length > 1 ? [joined(all, operation)] : all;
  if (isText) {
    const text = fillPlaceholders(template ?? WHOLE_VALUE, fillings[0]);
    if (text === '' && operation.optional) node.clear();
    else node.setText(text);
    return;
  }
  const { namespaces } = operation.profile;
  const fragments: Fragment[] =
    template === undefined
      ? fillings.map(({ value }) => ({ markup: value, namespaces }))
      : [{ markup: template.trim(), fillings, namespaces }];
  const placement = PLACEMENTS[operation.action];
  if (placement !== undefined) node.insert(placement, fragments);
  else for (const fragment of fragments) node.setContent(fragment);
}

function joined(fillings: readonly Filling[], { field }: BoundOperation): Filling {
  if (fillings.some(({ filename }) => filename !== undefined))
    throw validationFailed([{ field, code: 'maxFiles', message: 'Choose just one file here.' }]);
  return { value: fillings.map(({ value }) => value).join(', ') };
}

function filledSize({ operation, fillings, template = WHOLE_VALUE }: Edit): number {
  if (template === WHOLE_VALUE && operation.rows === undefined)
    return fillings.reduce((size, { value }) => size + template.length + value.length, 0);
  const counts = new Map<string, number>();
  for (const name of placeholdersIn(template)) counts.set(name, (counts.get(name) ?? 0) + 1);
  let size = template.length * fillings.length;
  for (const [name, count] of counts) {
    for (const filling of fillings) {
      const text = textFor(name, filling);
      if (text === undefined && filling.cells)
        throw badParameter(`The rows of ${operation.field} have no \${${name}}.`);
      if (text === undefined)
        throw badParameter(
          `${operation.field} is not a file, so it has no \${${name}}. Is the form's enctype multipart/form-data?`,
        );
      size += count * text.length;
    }
  }
  return size;
}
