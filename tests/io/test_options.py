import argparse
import json

import pytest

import ltrc
from ltrc.cli.scenario_flags import add_scenario_flags, options_from
from ltrc.spec.values import ScenarioOptions
from support.files import GML, PLACES, arcs_of, ballots_of

UNUSUAL = ScenarioOptions(
    "-x.txt", directed=False, reverse=True, rule="3,1,0", target="-A", rng=4, columns="2,1"
)


def test_options_survive_json_and_the_command_line():
    assert ScenarioOptions.from_dict(json.loads(json.dumps(UNUSUAL.to_dict()))) == UNUSUAL
    parser = argparse.ArgumentParser()
    parser.add_argument("network")
    add_scenario_flags(parser)
    parsed = options_from(parser.parse_args(UNUSUAL.arguments()))
    assert parsed.to_dict() == UNUSUAL.to_dict() | {"network": "./-x.txt"}


@pytest.mark.parametrize("text", [GML, "1 2\n2 3\n", "% sym\n1 2 5\n2 3 1\n"])
@pytest.mark.parametrize("weights", [None, "random"])
def test_resolved_options_repeat_the_scenario(write, text, weights):
    options = ScenarioOptions(str(write(text)), weights=weights, rng=2)
    first = options.load()
    again = options.resolved(first).load()
    assert (arcs_of(first.network), ballots_of(first.profile)) == (
        arcs_of(again.network),
        ballots_of(again.profile),
    )
    assert first.target == again.target


def test_keys_follow_what_was_read(write):
    options = ScenarioOptions(str(write("1 2\n")))
    before = options.network_key(), options.profile_key()
    other = ScenarioOptions(options.network, rng=1, rule="borda")
    assert other.network_key() == before[0] and other.profile_key() != before[1]
    write("1 2\n2 3\n")
    assert options.network_key() != before[0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"netwrok": "town"}, "Did you mean 'network'"),
        ({"rng": "1"}, "rng must be a whole number"),
        ({"favourite": "party", "culture": "blocs"}, "both set the rankings"),
        ({"rankings": "RANKINGS", "candidates": 5}, "have 3 candidates, not 5"),
        ({"columns": "1,2"}, "does not apply to the format gml"),
    ],
)
def test_bad_options(write, values, message):
    if "rankings" in values:
        values = values | {"rankings": str(write(PLACES, "rankings.csv"))}
    with pytest.raises(ltrc.InputError, match=message):
        ScenarioOptions.from_dict({"network": str(write(GML))} | values).load()
