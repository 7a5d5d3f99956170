"""Edge lists."""

import numpy as np

from ltrc.io.request import Request, read_weight
from ltrc.io.source import Source
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing


def read_edge_list(source: Source, request: Request) -> Listing:
    ends, weights = [], []
    for number, line in source.lines():
        cells = line.replace(",", " ").split()
        if not cells or line[0] in "#%" or cells[0].lower() == "source":
            continue
        if len(cells) < 2:
            raise source.error(number, "expected a source and a target. Add the missing one.")
        ends += cells[:2]
        if request.weighted and len(cells) > 2:
            weights.append(read_weight(source, number, cells[2]))
    labels, places = Labels.of_text(ends)
    given = np.array(weights) if 2 * len(weights) == len(ends) else None
    mutual = True if source.head.startswith("% sym") else False if source.head.startswith("% asym") else None
    return Listing(source.name, labels, places[0::2].copy(), places[1::2].copy(), given, mutual)
