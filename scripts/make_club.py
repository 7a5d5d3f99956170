"""Writes the tutorial's synthetic club: three sections, each with its own favourite."""

import random
from pathlib import Path

from ltrc.io.files.output import csv_text, write_atomically

FOLDER = Path(__file__).resolve().parents[1] / "examples"
SECTIONS = {"row": (52, "Harbour"), "run": (40, "Park"), "swim": (28, "Pool")}


def main() -> None:
    chance = random.Random(1)
    members = {name: [f"{name}{n}" for n in range(1, size + 1)] for name, (size, _) in SECTIONS.items()}
    ties, ballots = set(), []
    for section, (_, favourite) in SECTIONS.items():
        for member in members[section]:
            for _ in range(3):
                circle = members[section if chance.random() < 0.9 else chance.choice(list(SECTIONS))]
                # Members with low numbers are listened to most.
                ties.add((circle[int(len(circle) * chance.random() ** 2)], member))
            places = [place for _, place in SECTIONS.values()]
            ranking = sorted(places, key=lambda place: chance.random() - 0.7 * (place == favourite))
            ballots.append((member, *ranking))
    rows = [(u, v, round(chance.uniform(0.05, 0.3), 2)) for u, v in sorted(ties) if u != v]
    write_atomically(FOLDER / "club-ties.csv", csv_text(("source", "target", "weight"), rows))
    write_atomically(FOLDER / "club-ballots.csv", csv_text(("voter", "1", "2", "3"), ballots))


if __name__ == "__main__":
    main()
