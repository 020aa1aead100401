import type { Visitor } from '#shared/io/identity/visitor.ts';
import type { KeyClaim } from '#shared/io/store/keys.ts';
import { requireTarget } from '#shared/io/target/target.ts';
import type { AdmitNeeds } from '#shared/sending/admit/admit.ts';
import type { KeyNeeds } from '#shared/sending/delivery/idempotency.ts';
import { claimOf, digestOf, type GivenKey } from '#shared/sending/delivery/idempotency.ts';
import type { Scope } from '../form/scope.ts';
import type { NamedForm } from './named-form.ts';

/** A post's idempotency key, which stands for what was entered. */
export function keyOfPost(given: GivenKey, entered: Scope): GivenKey {
  return { content: contentOf(entered), ...given };
}

/** A flow may reach any target. */
export function claimOfPost(
  { request }: NamedForm,
  key: GivenKey,
  needs: KeyNeeds & AdmitNeeds,
  visitor: Visitor,
): KeyClaim {
  const targets = request ? [requireTarget(request.target, needs.targets)] : [...needs.targets.values()];
  return claimOf(key, targets, needs, visitor);
}

// Rows count by their order, since a page that is shown again may number them anew.
function contentOf(scope: Scope): unknown {
  const values = scope
    .fieldNames()
    .map((field) => [field.replace(/\[\d+\]/, '[]'), scope.entriesOf(field).map(digestOf)]);
  return ['form', scope.form.name, values];
}
