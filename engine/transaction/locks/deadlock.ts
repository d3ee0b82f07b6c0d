import type { LockOwner } from './lock-owner.js';

/**
 * If `requester`'s wait closes a cycle, the member that has done the least work. A tie goes against the requester,
 * as in InnoDB. Every wait is checked as it begins, so a cycle can only run through the newest.
 */
export function deadlockVictim(requester: LockOwner): LockOwner | undefined {
  const reachedFrom = new Map<LockOwner, LockOwner>();
  const frontier = [requester];
  for (const waiter of frontier) {
    for (const blocker of waiter.blockers()) {
      if (blocker === requester) return lightestOnPath(requester, waiter, reachedFrom);
      if (reachedFrom.has(blocker)) continue;
      reachedFrom.set(blocker, waiter);
      frontier.push(blocker);
    }
  }
  return undefined;
}

function lightestOnPath(first: LockOwner, last: LockOwner, reachedFrom: Map<LockOwner, LockOwner>): LockOwner {
  let lightest = first;
  for (let member: LockOwner | undefined = last; member !== undefined; member = reachedFrom.get(member)) {
    if (member.weight < lightest.weight) lightest = member;
  }
  return lightest;
}
