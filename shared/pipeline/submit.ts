import type { OutboundRequest, Visitor } from '../outbound/request.ts';
import type { Result } from '../protocol/result.ts';
import type { Plan } from './admit.ts';
import { build } from './build.ts';
import { extract } from './extract.ts';
import { PostBudget } from './post-budget.ts';
import type { Runtime } from './runtime.ts';
import { UriReader } from './uri-reader.ts';

/** Build, deliver, extract. It throws a SinkError where no reply came to make a result from. */
export async function submit(plan: Plan, runtime: Runtime, visitor: Visitor): Promise<Result> {
  const request = await buildRequest(plan, runtime, visitor);
  const reply = await runtime.outbound.send(request, visitor);
  return extract(plan, reply, runtime.config.settings.limits);
}

export function buildRequest(plan: Plan, { config, resolvers }: Runtime, visitor: Visitor): Promise<OutboundRequest> {
  const budget = new PostBudget(config.settings.limits);
  return build(plan, new UriReader(resolvers, visitor, budget), budget);
}
