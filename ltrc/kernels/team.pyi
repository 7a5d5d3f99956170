from collections.abc import Callable

HAS_OPENMP: bool

def record_phases(into: list[tuple[float, int]] | None) -> None: ...

class Team:
    @property
    def threads(self) -> int: ...
    def __init__(self, threads: int = 1, poll: Callable[[int], object] | None = None) -> None: ...
