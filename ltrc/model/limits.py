"""The largest inputs that are accepted. Each is checked before memory is spent on it."""

MOST_VOTERS = 500_000_000
MOST_UNLISTED_VOTERS = 10_000_000  # Those that a header counts but no line of the file mentions.
MOST_ARCS = 4_000_000_000
MOST_CANDIDATES = 1_000
MOST_RANKED = 2_000_000_000  # Voters times candidates.
MOST_ATTRIBUTES = 200  # Further ones are not kept: each takes a slot per node, however few have it.
LONGEST_LINE = 1 << 20
DEEPEST_NESTING = 100
MOST_PACKING_LAYERS = 3
MOST_UNPACKED = 128 << 30
MOST_EXPANSION = 250  # Unpacked over packed size, for files that unpack to more than FREELY_UNPACKED.
FREELY_UNPACKED = 32 << 20
LARGEST_JSON = 256 << 20  # It is parsed whole.
MOST_BALLOTS = 1 << 50
WORKBOOK_MEMORY = 512 << 20  # And as much more for each unpacked byte:
WORKBOOK_MEMORY_PER_BYTE = 24
MOST_RANKING_COLUMNS = 20_000
