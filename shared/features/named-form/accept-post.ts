import type { Result } from '#shared/base/result/result.ts';
import { tracer } from '#shared/base/telemetry/tracing.ts';
import type { BoundKey, GivenKey, KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import { type AcceptedPost, accept, acceptAgain } from '../flow/accepted-post.ts';
import { validateForm } from '../form/validate-form.ts';
import { type OptionNeeds, withEarlierOptions, withListedOptions } from '../options/listed-options.ts';
import type { ScriptNeeds } from '../script/api/handler.ts';
import { applyScripts } from '../script/form-scripts.ts';
import { refuseSpam } from '../spam/spam.ts';
import { type EarlierTry, type FormPost, findEarlierTry, keyOfPost } from './form-key.ts';
import type { NamedForm } from './named-form.ts';

type Needs = KeyNeeds & OptionNeeds & ScriptNeeds;

/** The result of a first try that has ended. */
export interface Replay extends Pick<EarlierTry, 'fingerprint' | 'posted'> {
  readonly result: Result;
}

/** What is to be written, or else replayed. */
export type Verdict = (AcceptedPost & { readonly key?: BoundKey }) | Replay;

/**
 * Checks a post, unless its key says that it is a repeat: a list or a validator may refuse that for the very reason
 * that the first try went through. `onListed` gets the form with its options, if they are read.
 */
export async function acceptPost(
  post: FormPost,
  given: GivenKey | undefined,
  needs: Needs,
  onListed: (form: NamedForm) => void,
): Promise<Verdict> {
  const earlier = given && (await findEarlierTry(given, post, needs));
  if (given && earlier?.isSame) return repeat(post, given, earlier, needs);
  const { form, posted, language, visitor } = post;
  try {
    const current = await tracer.span('interpret', () => withListedOptions(form, needs, visitor, language));
    const listed = withEarlierOptions(current, earlier?.kept);
    onListed(listed);
    const entered = tracer.span('validate', () => validateForm(listed, posted, language, visitor.user));
    await refuseSpam(form, posted, language, needs);
    const scripted = await applyScripts(entered, { needs, visitor, language }, earlier?.kept);
    const { scope, kept, files } = accept(scripted, posted, language);
    return {
      scope,
      kept,
      files,
      key: given && { post: kept, wasFree: earlier === undefined, ...keyOfPost(given, post, entered) },
    };
  } catch (error) {
    // The first try may have taken the key only meanwhile.
    const first = given && (await findEarlierTry(given, post, needs));
    if (given && first?.isSame) return repeat(post, given, first, needs);
    throw error;
  }
}

async function repeat(post: FormPost, given: GivenKey, earlier: EarlierTry, needs: Needs): Promise<Verdict> {
  const { result, fingerprint } = earlier;
  if (result) return { result, fingerprint, posted: earlier.posted };
  const { form, posted, language, visitor } = post;
  const { scope, kept, files } = await acceptAgain(form, posted, earlier.kept, { needs, visitor, language });
  return { scope, kept, files, key: { ...keyOfPost(given, post, scope), fingerprint, post: kept } };
}
