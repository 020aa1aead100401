import type { Result } from '#shared/base/result/result.ts';
import { OperationString } from './operation-string.ts';
import type { Parameters } from './parameters.ts';

const KEYS = ['action', 'renderParameterName', 'condition'] as const;
const ACTIONS = ['set', 'add', 'remove'] as const;
const CONDITIONS = ['success', 'error', 'always'] as const;

export interface RenderState {
  readonly renderParameters: ReadonlyMap<string, readonly string[]>;
  readonly sessionAttributes: ReadonlyMap<string, string>;
}

export interface StateOperation {
  readonly action: (typeof ACTIONS)[number];
  readonly name: string;
  readonly condition: (typeof CONDITIONS)[number];
  readonly values: readonly string[];
}

/** The names under which the action URL asks for the result to be kept. */
export interface ResultNames {
  readonly sessionAttribute?: string;
  readonly renderParameter?: string;
}

export const EMPTY_STATE: RenderState = { renderParameters: new Map(), sessionAttributes: new Map() };

export function stateOperationsOf(parameters: Parameters): StateOperation[] {
  parameters.requireOperations('ddc.state.value.', 'ddc.state.operation.');
  return parameters.suffixes('ddc.state.operation.').map((suffix) => {
    const field = `ddc.state.operation.${suffix}` as const;
    const pairs = new OperationString(field, parameters.verbatim(field) ?? '', KEYS);
    return {
      action: pairs.keyword('action', ACTIONS),
      name: pairs.required('renderParameterName'),
      condition: pairs.keyword('condition', CONDITIONS, 'always'),
      values: parameters.texts(`ddc.state.value.${suffix}`),
    };
  });
}

/** The operations that this result sets off. One whose value field is absent is skipped. */
export function dueOperations(operations: readonly StateOperation[], { status }: Result): StateOperation[] {
  const outcome = status === 'error' ? 'error' : 'success';
  return operations.filter(
    ({ action, condition, values }) =>
      (condition === 'always' || condition === outcome) && (action === 'remove' || values.length > 0),
  );
}

export function nextState(
  state: RenderState,
  operations: readonly StateOperation[],
  names: ResultNames,
  result: Result,
): RenderState {
  const renderParameters = new Map(state.renderParameters);
  const sessionAttributes = new Map(state.sessionAttributes);
  for (const { action, name, values } of operations) {
    if (action === 'remove') renderParameters.delete(name);
    else renderParameters.set(name, action === 'set' ? values : [...(renderParameters.get(name) ?? []), ...values]);
  }
  if (names.renderParameter) renderParameters.set(names.renderParameter, [JSON.stringify(result)]);
  if (names.sessionAttribute) sessionAttributes.set(names.sessionAttribute, JSON.stringify(result));
  return { renderParameters, sessionAttributes };
}
