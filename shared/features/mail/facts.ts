import { SinkError } from '#shared/base/result/errors.ts';
import type { FieldFacts } from '#shared/content/validation/condition.ts';
import type { Scope } from '../form/scope.ts';

/** A mail follows a write that has been made, so a claim that the user lacks is empty here, and refuses nothing. */
export function lenientFacts(scope: Scope): FieldFacts {
  return {
    isVisible: (name) => scope.isVisible(name),
    valuesOf(name: string): string[] {
      try {
        return scope.valuesOf(name);
      } catch (error) {
        if (error instanceof SinkError) return [];
        throw error;
      }
    },
  };
}
