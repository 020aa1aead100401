import * as z from 'zod';
import { configuredRedirect } from '#shared/base/http/redirect.ts';
import { SinkError } from '#shared/base/result/errors.ts';
import { describeFailure } from '#shared/base/telemetry/log.ts';
import { ownMember } from '#shared/content/profile/provider.ts';
import { CONTENT_API, textFor } from './api/content.ts';
import { FORM_API } from './api/form.ts';
import { ApiError, type Handler, handler, type RunState, scalar } from './api/handler.ts';
import { REGISTRY_API } from './api/registry.ts';
import { rest } from './api/rest.ts';
import type { HostReply, Job } from './sandbox/messages.ts';

const MOST_LOG_LINES = 100;

const callSchema = z.tuple([z.string(), z.unknown()]);
const text = scalar.nullish();
const errorPage = z
  .union([z.string().transform((body) => ({ body })), z.unknown()])
  .pipe(z.object({ body: text, msg: text, bodyTextContent: text, redirectUrl: text }));
const runCall = z.tuple([
  z.string(),
  z.record(z.string(), z.union([z.array(scalar), scalar.transform((value) => [value])])),
]);

/** Answers one run's calls, and holds it to its limits. */
export class ScriptHost {
  /** What ends the run, whatever the script does with the exception. */
  fatalError: SinkError | ApiError | undefined;
  readonly #run: RunState;
  readonly #handlers: Readonly<Record<string, Handler>>;
  #calls = 0;
  #logLines = 0;

  constructor(run: RunState) {
    this.#run = run;
    this.#handlers = {
      ...FORM_API,
      ...CONTENT_API,
      ...REGISTRY_API,
      rest,
      throwBusinessException: handler(z.tuple([errorPage]), ([page]) => this.#refuse(page)),
    };
  }

  readonly answer = async (script: string, call: string): Promise<HostReply> => {
    let waited = false;
    try {
      if (this.fatalError) throw this.fatalError;
      const [name, values] = callSchema.parse(JSON.parse(call));
      waited = /^(rest$|registry\.)/.test(name);
      if (waited || name === 'run') this.#count();
      if (name === 'run') return { run: this.#jobOf(values) };
      if (name === 'log' && ++this.#logLines > MOST_LOG_LINES) return {};
      return { waited, value: await ownMember(this.#handlers, name)?.(values, this.#run, script) };
    } catch (error) {
      if (error instanceof ApiError || error instanceof SinkError) return { waited, error: error.message };
      this.#run.needs.log.error({ script, failure: describeFailure(error) }, 'script call failed');
      return { waited, error: 'The call failed.' };
    }
  };

  #count(): void {
    const { calls } = this.#run.needs.scripts.settings.limits;
    if (++this.#calls <= calls) return;
    this.fatalError = new ApiError(`It made too many calls (scripts.limits.calls is ${calls}).`);
    throw this.fatalError;
  }

  #jobOf(values: unknown): Job {
    const [name = '', parameters] = runCall.safeParse(values).data ?? [];
    const script = this.#run.needs.scripts.sources.get(name);
    if (script === undefined) throw new ApiError('Give the name of a script, and a map of texts or lists of texts.');
    return { ...script, parameters };
  }

  #refuse({ body, msg, bodyTextContent, redirectUrl }: z.output<typeof errorPage>): never {
    const redirect = redirectUrl ? configuredRedirect(redirectUrl, this.#run.needs.origins) : undefined;
    const message = body || textFor(bodyTextContent ?? '', this.#run) || msg || 'The submission was refused.';
    this.fatalError =
      redirectUrl && redirect === undefined
        ? new ApiError('redirectUrl must be a path that starts with /, or a URL on a site in origins.')
        : new SinkError('business_error', message, { redirect });
    throw this.fatalError;
  }
}
