"""The count without a campaign, as `ltrc info` gives it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.model.scenario import Scenario, count_of, lottery_of
from ltrc.spec.documents import Document


def count_facts(scenario: Scenario) -> Document:
    count, names = count_of(scenario), scenario.profile.candidates

    def named(figures: NDArray[Any]) -> dict[str, Any]:
        return dict(zip(names, figures.tolist(), strict=True))

    def rounds(votes: NDArray[np.float64], fates: NDArray[np.int32]) -> list[Document]:
        return [
            {
                "votes": {
                    name: held
                    for (name, held), fate in zip(named(row).items(), fates, strict=True)
                    if not -number < fate < 0
                },
                "elected": [names[one] for one in np.flatnonzero(fates == number)],
                "excluded": [names[one] for one in np.flatnonzero(fates == -number)],
            }
            for number, row in enumerate(votes, 1)
        ]

    districts: list[Document] = [
        {"district": name, "seats": named(won), "votes": named(points / scenario.rule.denominator)}
        for name, won, points in zip(count.districts or [None], count.won, count.points, strict=True)
    ]
    if count.system.ranked:
        for district, (votes, fates, quota) in zip(districts, count.tally.stages(), strict=True):
            district |= {"votes": named(votes[0]), "rounds": rounds(votes, fates)}
            district["quota"] = None if count.system.one_seat else quota
    return {
        "system": scenario.system,
        "threshold": scenario.threshold,
        "target": scenario.target,
        "drawn": lottery_of(scenario) is not None,
        "seats": scenario.seats_before,
        "districts": districts,
    }
