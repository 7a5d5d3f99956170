import pytest

import ltrc
from ltrc.spec.loading import load_scenario, resolved, stage_key
from ltrc.spec.values import Values
from support.files import GML, PLACES, arcs_of, ballots_of


@pytest.mark.parametrize("text", [GML, "1 2\n2 3\n", "% sym\n1 2 5\n2 3 1\n"])
@pytest.mark.parametrize("weights", [None, "random"])
def test_resolved_options_repeat_the_scenario(write, text, weights):
    values = Values(network=str(write(text)), weights=weights, rng=2)
    first = load_scenario(values)
    again = load_scenario(resolved(values, first))
    assert arcs_of(first.network) == arcs_of(again.network)
    assert ballots_of(first.profile) == ballots_of(again.profile)
    assert first.target == again.target


def test_keys_follow_what_was_read(write):
    def keys(values):
        return stage_key(values, "network"), stage_key(values, "network", "rankings")

    values = Values(network=str(write("1 2\n")))
    before, other = keys(values), keys(values.changed(rng=1, rule="borda"))
    assert other[0] == before[0] and other[1] != before[1]
    write("1 2\n2 3\n")
    assert keys(values)[0] != before[0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"favourite": "party", "culture": "blocs"}, "both set the rankings"),
        ({"rankings": "RANKINGS", "candidates": 5}, "have 3 candidates, not 5"),
        ({"columns": "1,2"}, "does not apply to the format gml"),
    ],
)
def test_bad_options(write, values, message):
    if "rankings" in values:
        values = values | {"rankings": str(write(PLACES, "rankings.csv"))}
    with pytest.raises(ltrc.InputError, match=message):
        load_scenario(Values(network=str(write(GML)), **values))
