from dataclasses import replace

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


@pytest.mark.parametrize("options", [{"target": "Z"}, {"mode": "helpful"}, {"process": "sir"}])
def test_bad_options_are_named(options):
    with pytest.raises(ltrc.InputError) as caught:
        scenario_of([(0, 1)], RANKINGS, **options)
    assert caught.value.option in options


def test_the_rankings_of_another_network_are_refused():
    with pytest.raises(ltrc.InputError):
        ltrc.Scenario(random_scenario(30).network, random_scenario(20).profile)


@pytest.mark.parametrize(
    "change",
    [{}, {"alpha": 0.5}, {"rule": "veto"}, {"target": "C"}, {"process": "ldr"}, {"mode": "constructive"}],
)
def test_replace_changes_one_option_and_keeps_the_rest(change):
    options = {"rule": "borda", "alpha": [1, 0.2, 0.7, 0.1], "target": "B", "mode": "destructive"}
    replaced = replace(random_scenario(**options), **change)
    made = random_scenario(**options | change)
    assert repr(replaced) == repr(made)
    assert ltrc.simulate(replaced, [0, 1], runs=20) == ltrc.simulate(made, [0, 1], runs=20)
