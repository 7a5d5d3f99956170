import pytest

import ltrc
from support.elections import random_election
from support.scenarios import random_scenario, scenario_of

RANKINGS = {0: "BAC", 1: "BCA", 2: "BCA", 3: "CAB", 4: "CAB", 5: "ACB"}


@pytest.mark.parametrize("number", range(10))
def test_the_standings_equal_a_plain_count(number):
    election = random_election(number, voters=20, candidates=2 + number)
    scenario, totals = election.scenario("ltr"), election.tally({})
    assert (scenario.scores_before, scenario.margin_before) == (totals, election.margin(totals))


@pytest.mark.parametrize(
    ("mode", "rule", "target"),
    [("constructive", "plurality", "C"), ("destructive", "plurality", "B"), ("destructive", "borda", "C")],
)
def test_the_default_target(mode, rule, target):
    assert scenario_of([(0, 1)], RANKINGS, mode=mode, rule=rule, target=None).target == target


@pytest.mark.parametrize("options", [{"target": "Z"}, {"mode": "helpful"}, {"process": "ic"}])
def test_bad_options_are_named(options):
    with pytest.raises(ltrc.InputError) as caught:
        scenario_of([(0, 1)], RANKINGS, **options)
    assert caught.value.option in options


def test_the_rankings_of_another_network_are_refused():
    with pytest.raises(ltrc.InputError):
        ltrc.Scenario(random_scenario(30).network, random_scenario(20).profile)
