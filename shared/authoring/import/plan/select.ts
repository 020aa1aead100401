import type { Member, RequestModel } from '../model.ts';
import { refusal } from '../refusal.ts';
import { nameFields } from './names.ts';
import { joined, NOTHING, type Omission, type Outline, withCells } from './outline.ts';
import { type Page, planPages } from './pages.ts';
import { Planner, TooLarge } from './planner.ts';
import { startAt, UNWANTED } from './position.ts';

const OPTIONAL_FIELDS = 12;
const FIELDS_IN_BRANCHES = 20;
const MOST_TRIES = 300;
const DEEPEST_WITH_ALL = 5;
const MOST_FIELDS_WITH_ALL = 400;
const MOST_PARTS = 20_000;
/** Half of what a post may have by default, since groups have rows. */
const MOST_FIELDS = 1000;

/** A request's outline, by where its nodes go. */
export interface Plan extends Omit<Outline, 'nodes'> {
  readonly path: ReadonlyMap<Member, Outline['nodes']>;
  readonly query: Outline['nodes'];
  readonly headers: Outline['nodes'];
  readonly body: Outline['nodes'];
  /** With `all`: how many optional parts deep it goes. */
  readonly depth?: number;
  /** Only a large form has any. */
  readonly pages?: readonly Page[];
}

/** What is required, and a modest number of optional fields or, with `all`, as many as stay manageable. */
export function planForm(request: RequestModel, all: boolean): Plan {
  const required = tryPlan(request, () => false);
  if (required === undefined || size(required) > MOST_FIELDS)
    throw refusal(request.place, `This request requires more than the ${MOST_FIELDS} fields that a form can have.`);
  const taken = new Set<string>();
  const modest = withModestExtras(request, required, taken);
  const plan = (all && withAll(request, taken)) || modest;
  nameFields(plan.fields);
  return { ...plan, pages: planPages(plan.fields) };
}

function withModestExtras(request: RequestModel, required: Plan, taken: Set<string>): Plan {
  const room = { fields: OPTIONAL_FIELDS, branches: FIELDS_IN_BRANCHES };
  const tried = new Set<string>();
  let plan = required;
  while (tried.size < MOST_TRIES) {
    const [next] = plan.omissions.filter(({ key }) => !tried.has(key)).sort((a, b) => a.rank - b.rank);
    if (next === undefined) break;
    tried.add(next.key);
    const kind = next.isBranch ? 'branches' : 'fields';
    // What adds no field may still hold a credential, such as an optional SOAP header.
    const isWanted = next.rank < UNWANTED / 2;
    const allowed = isWanted ? room[kind] : 0;
    if (isWanted && allowed === 0) continue;
    const larger = tryPlan(request, ({ key }) => key === next.key || taken.has(key));
    const cost = larger ? size(larger) - size(plan) : Number.POSITIVE_INFINITY;
    if (larger === undefined || cost > allowed) continue;
    room[kind] -= cost;
    taken.add(next.key);
    plan = larger;
  }
  return plan;
}

function withAll(request: RequestModel, taken: ReadonlySet<string>): Plan | undefined {
  for (let depth = DEEPEST_WITH_ALL; depth > 0; depth -= 1) {
    const plan = tryPlan(request, (candidate) => candidate.depth <= depth || taken.has(candidate.key));
    if (plan && size(plan) <= (depth === 1 ? MOST_FIELDS : MOST_FIELDS_WITH_ALL)) return { ...plan, depth };
  }
  return undefined;
}

function size({ fields }: Plan): number {
  return withCells(fields).length;
}

function tryPlan(request: RequestModel, takes: (candidate: Omission) => boolean): Plan | undefined {
  try {
    return planWith(new Planner(takes, MOST_PARTS), request);
  } catch (error) {
    if (error instanceof TooLarge) return undefined;
    throw error;
  }
}

function planWith(planner: Planner, { path, query, headers, body }: RequestModel): Plan {
  const parameters = [...new Set(path.flat().filter((piece) => typeof piece !== 'string'))];
  const inPath = parameters.map((member, index) =>
    planner.parts([{ ...member, min: 1, isSecret: false }], startAt(`path${index}`, 'parameter')),
  );
  const syntax = body?.kind === 'xml' || body?.kind === 'json' ? body.kind : 'pairs';
  const inBody = body ? planner.parts([{ ...body.root, min: 1, nillable: false }], startAt('body', syntax)) : NOTHING;
  const inQuery = planner.parts(query, startAt('query', 'parameter'));
  const inHeaders = planner.parts(headers, startAt('headers', 'parameter'));
  return {
    ...joined([...inPath, inBody, inQuery, inHeaders]),
    secrets: inBody.secrets,
    path: new Map(parameters.map((member, index) => [member, inPath[index]?.nodes ?? []])),
    query: inQuery.nodes,
    headers: inHeaders.nodes,
    body: inBody.nodes,
  };
}
