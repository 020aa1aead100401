const turns = new Map<string, Promise<unknown>>();

/** Runs `work` when all that came earlier in this process under the same name has ended. */
export function inTurn<Outcome>(name: string, work: () => Promise<Outcome>): Promise<Outcome> {
  const turn = (turns.get(name) ?? Promise.resolve()).then(work, work).finally(() => {
    if (turns.get(name) === turn) turns.delete(name);
  });
  turns.set(name, turn);
  return turn;
}
