import { asSinkError, errorResult } from '#shared/base/result/result.ts';
import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { PostLink } from '#shared/io/target/request.ts';
import { keptReply } from '../inbox/keep.ts';
import type { Try } from '../inbox/outcome.ts';
import type { PostingNeeds } from './conclude.ts';
import type { CheckedPost } from './write-post.ts';
import { writePost } from './write-post.ts';
/** What `writePost` throws is an outcome to keep too. */
export async function tryWriting(
  checked: CheckedPost,
  post: string,
  needs: PostingNeeds,
  visitor: Visitor,
): Promise<Omit<Try, 'isFirst'> & { readonly thrown?: unknown }> {
  let reply: string | undefined;
  const onReply: PostLink['onReply'] = (answer, request) => {
    if (checked.form.settings.keep !== undefined) reply = keptReply(answer, request);
  };
  try {
    const outcome = await writePost(checked, needs, { ...visitor, post: { id: post, onReply } });
    return { outcome, reply };
  } catch (thrown) {
    return { outcome: { result: errorResult(asSinkError(thrown)) }, reply, thrown };
  }
}
