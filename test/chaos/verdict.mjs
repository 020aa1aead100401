const documentFor = (number) => `<?xml version="1.0" encoding="UTF-8"?>\n<order>${number} ż&amp;😀</order>`;

/** Holds what the clients were told against the target's own record. */
export function judge(submissions, states, applied) {
  const arrivals = new Map();
  for (const [position, request] of applied.entries()) {
    const number = Number(/<order>(\d+)/.exec(request.body)?.[1]);
    arrivals.set(number, [...(arrivals.get(number) ?? []), { ...request, position }]);
  }
  const count = (test) =>
    submissions.filter((each) =>
      test({ ...each, seen: arrivals.get(each.number) ?? [], state: states.get(each.deliveryId) }),
    ).length;
  const waits = (state) => state === 'uncertain' || state === 'failed';
  return {
    figures: {
      Submissions: submissions.length,
      Acknowledged: count(({ acknowledged }) => acknowledged),
      'Of those, queued': count(({ deliveryId }) => deliveryId),
      'Of those, arrived': count(({ acknowledged, seen }) => acknowledged && seen.length > 0),
      'Left uncertain': count(({ state }) => state === 'uncertain'),
      'Left uncertain, and had not arrived': count(({ state, seen }) => state === 'uncertain' && seen.length === 0),
      'Left failed': count(({ state }) => state === 'failed'),
      'Repeated to the idempotent target': count(({ idempotent, seen }) => idempotent && seen.length > 1),
    },
    violations: {
      Lost: count(({ acknowledged, seen, state }) => acknowledged && seen.length === 0 && !waits(state)),
      'Doubled, to a target that is not idempotent': count(({ idempotent, seen }) => !idempotent && seen.length > 1),
      'Repeated under another key': count(({ seen }) => new Set(seen.map(({ key }) => key)).size > 1),
      Garbled: applied.filter(({ body }) => body !== documentFor(/<order>(\d+)/.exec(body)?.[1])).length,
      'Out of order': outOfOrder(submissions, arrivals),
      'Still pending': count(({ state }) => state === 'pending'),
    },
  };
}

// A submission that was queued before another to the same URL was even sent must not arrive after it.
function outOfOrder(submissions, arrivals) {
  const lines = new Map();
  for (const each of submissions.filter(({ deliveryId, number }) => deliveryId && arrivals.has(number))) {
    lines.set(each.path, [
      ...(lines.get(each.path) ?? []),
      { ...each, position: arrivals.get(each.number)[0].position },
    ]);
  }
  return [...lines.values()].flatMap((line) =>
    line.filter((early) => line.some((late) => early.answeredAt < late.sentAt && early.position > late.position)),
  ).length;
}
