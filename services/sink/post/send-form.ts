import type { PostedForm } from '#shared/content/post/posted-form.ts';
import { acceptPost } from '#shared/features/named-form/accept-post.ts';
import type { NamedForm } from '#shared/features/named-form/named-form.ts';
import { withEarlierOptions, withListedOptions } from '#shared/features/options/listed-options.ts';
import { sendPost } from '#shared/features/posting/send-post.ts';
import type { Outcome } from '#shared/sending/delivery/dispatch.ts';
import type { GivenKey } from '#shared/sending/delivery/idempotency.ts';
import type { Visit } from '../visit.ts';

interface Post {
  readonly declared: NamedForm;
  readonly posted: PostedForm;
  readonly language: string;
  readonly given?: GivenKey;
}

/** A whole form's entries, posted or from a draft, from validate to extract. `onListed` gets the form with its options. */
export async function sendForm(
  visit: Visit,
  { declared, posted, language, given }: Post,
  onListed: (form: NamedForm) => void,
): Promise<Outcome> {
  const { runtime } = visit.sink;
  const { visitor } = visit;
  const post = { form: declared, posted, language, visitor, given };
  let isListed = false;
  const accepted = await acceptPost(post, given, runtime, (listed) => {
    isListed = true;
    onListed(listed);
  });
  // A repeat needs its lists only for the page that shows it again.
  if (!isListed && visit.wantsPage)
    await withListedOptions(declared, runtime, visitor, language).then(
      (listed) => onListed(withEarlierOptions(listed, 'kept' in accepted ? accepted.kept : undefined)),
      () => undefined,
    );
  // Admit, build, deliver and extract.
  return sendPost(post, accepted, runtime);
}
