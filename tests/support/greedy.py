"""Greedy coverage without laziness or an index."""

from collections import Counter


def plain_greedy(walks, weights, budget):
    """The voters chosen and their gains. Ties go to the lower voter."""
    left, picks, gains = list(zip(walks, weights, strict=True)), [], []
    while len(picks) < budget:
        totals = Counter()
        for walk, weight in left:
            for voter in walk:
                totals[voter] += weight
        if not totals:
            break
        picks.append(max(sorted(totals), key=totals.get))
        gains.append(totals[picks[-1]])
        left = [(walk, weight) for walk, weight in left if picks[-1] not in walk]
    return picks, gains
