"""The electoral systems. docs/seats.md works through a count under each. Importable without NumPy."""


class System:
    """`method` names the count in `ltrc.kernels.tally`. `margin` says what the margin means under it."""

    title: str
    method: str
    margin: str
    ranked = False
    """Whether it reads the marked part of each ballot. Otherwise it reads the rule's points."""
    lists = False
    """Whether candidates are lists, which take any number of seats and must pass the threshold."""
    one_seat = False

    def is_monotone(self, threshold: float) -> bool:
        """Whether moving the target up a ballot can never cost it a seat."""
        return not self.ranked


class Winner(System):
    title = "the highest scores"
    method = "most points"
    margin = "the target's score less its best rival's"


class Runoff(System):
    title = "a runoff"
    method = "two rounds"
    margin = "the target's first-round votes less its best rival's"
    ranked = one_seat = True


class InstantRunoff(System):
    title = "instant runoff"
    method = "exclusion"
    margin = "the target's first preferences less its best rival's, before any transfer"
    ranked = one_seat = True


class SingleTransferableVote(System):
    title = "the single transferable vote"
    method = "quota"
    margin = InstantRunoff.margin
    ranked = True


class DHondt(System):
    title = "D'Hondt"
    method = "divisors 1, 2, 3"
    margin = "the votes of the target's list less those of the strongest other list"
    lists = True


class SainteLague(DHondt):
    title = "Sainte-Lague"
    method = "divisors 1, 3, 5"


class Hare(DHondt):
    title = "the Hare quota and largest remainders"
    method = "remainders"

    def is_monotone(self, threshold: float) -> bool:
        return not threshold  # A rival that drops out lowers the quota, and reorders the remainders.


BY_NAME: dict[str, System] = {
    "winner": Winner(),
    "runoff": Runoff(),
    "irv": InstantRunoff(),
    "stv": SingleTransferableVote(),
    "dhondt": DHondt(),
    "sainte-lague": SainteLague(),
    "hare": Hare(),
}
