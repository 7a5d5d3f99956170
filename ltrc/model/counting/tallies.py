"""The ballots, sorted into districts as `ltrc.kernels.tally` reads them."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.model.profile import Profile
from ltrc.model.rule import Rule

_MOST_CELLS = (1 << 31) - 1


def district_points(
    profile: Profile, rule: Rule, homes: NDArray[np.int32], districts: int
) -> NDArray[np.int64]:
    """By district and candidate, in the rule's whole units. The caller has checked that they fit."""
    size, whole = len(profile.candidates), rule.whole_scores
    _check_cells(districts * size)
    voting = slice(None) if profile.votes.all() else profile.votes
    firsts = homes[voting].astype(np.int64) * size
    points = np.repeat(whole[-1] * np.bincount(homes[voting], minlength=districts), size)
    for place, score in enumerate(whole):
        if score != whole[-1]:
            ballots = np.bincount(firsts + profile.rankings[voting, place], minlength=len(points))
            points += (score - whole[-1]) * ballots
    return points.reshape(districts, size)


def point_tables(
    points: NDArray[np.int64], rule: Rule, homes: NDArray[np.int32], threshold: Fraction, direction: int
) -> dict[str, Any]:
    """A campaign only trades points, so a district's total, and with it the threshold, stays as it is."""
    districts, size = points.shape
    steps = [abs(one - other) for one, other in pairwise(rule.whole_scores[::direction]) if one != other]
    return {
        "homes": np.column_stack([homes, homes * size]),
        "starts": size * np.arange(districts + 1),
        "cells": points.ravel(),
        "least": np.array([max(1, math.ceil(threshold * total)) for total in points.sum(axis=1).tolist()]),
        "trades": direction * np.array(steps, np.int64),
    }


def ranked_tables(profile: Profile, homes: NDArray[np.int32], districts: int, target: int) -> dict[str, Any]:
    """Ballots that differ only in the target's place share a family. See kernels/transfers.pxd."""
    voters, size = profile.rankings.shape
    is_target = profile.rankings == target
    places, others = is_target.argmax(axis=1), profile.rankings[~is_target].reshape(voters, size - 1)
    marked = np.full(voters, size) if profile.marked is None else profile.marked.astype(np.int64)
    marked *= profile.votes
    listed = marked - (places < marked)
    width = max(1, int(listed.max()))
    keys = homes.astype(np.int64) * (size + 1) + marked
    for column in range(width):
        if keys.max() >= (1 << 62) // size:
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * size + np.where(column < listed, others[:, column], target)
    distinct, family = np.unique(keys, return_inverse=True)  # Sorted, so a district's families are adjacent.
    member = np.empty(len(distinct), np.int64)
    member[family] = np.arange(voters)
    cells = np.minimum(marked[member] + 1, size)
    ends = np.concatenate([[0], cells.cumsum()])
    _check_cells(int(ends[-1]))
    first_families = np.searchsorted(homes[member], np.arange(districts + 1))
    return {
        "homes": np.column_stack([homes, ends[family]]).astype(np.int32),
        "starts": ends[first_families],
        "cells": np.bincount(ends[family] + np.minimum(places, marked), minlength=ends[-1]),
        "marked": profile.marked,
        "first_families": first_families,
        "families": np.column_stack([ends[:-1], cells, listed[member], marked[member]]).astype(np.int32),
        "orders": np.ascontiguousarray(others[member, :width]),
    }


def _check_cells(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise InputError("this count needs too large a table. Use fewer candidates or districts.", "system")
