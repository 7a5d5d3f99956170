"""Measures how good the answers are, on the named networks and against brute force."""

import json
import math
from itertools import combinations, permutations, product
from typing import Any

import numpy as np

import ltrc
from benchmarks.measure import child_output, chosen_parts, heading, print_machine, row
from ltrc.model.choices import PROCESSES
from tests.support.elections import tiny_case

NETWORKS = ("facebook", "irvine", "netscience", "polblogs")
RULES = ("plurality", "borda")
MODES = ("constructive", "destructive")


def command(*arguments: object) -> dict[str, Any]:
    _, _, text = child_output("-m", "ltrc", *arguments, "--weights", "random", "--json")
    return dict(json.loads(text))


def certificates() -> None:
    columns = [f"{objective}, {mode}" for objective, mode in product(("score", "margin"), MODES)]
    heading("Certified ratio", "process", "network", "rule", *columns)
    for process, name, rule in product(PROCESSES, NETWORKS, RULES):
        flags = ("select", name, "--budget", 10, "--process", process, "--rule", rule, "--runs", 1)
        results = [command(*flags, "--objective", o, "--mode", m) for o in ("score", "margin") for m in MODES]
        row(
            process,
            name,
            rule,
            *(f"{result['certificate']['ratio']:.3f}" for result in results),
        )


def echo() -> None:
    alphas = (0.2, 0.5, 1)
    heading(
        "Under ltr: lower, simulated and upper score gain (ratio)", "network", *(f"alpha {a}" for a in alphas)
    )
    for name in ("karate", *NETWORKS):
        cells = []
        for alpha in alphas:
            result = json.loads(
                child_output("-m", "ltrc", "select", name, "--budget", 10, "--alpha", alpha, "--json")[2]
            )
            bounds, outcome, target = result["certificate"], result["outcome"], result["scenario"]["target"]
            gains = (
                bounds["lower"],
                outcome["scores"][target] - outcome["scores_before"][target],
                bounds["upper"],
            )
            cells.append(" / ".join(f"{gain:,.2f}" for gain in gains) + f" ({bounds['ratio']:.3f})")
        row(name, *cells)


def carry_over() -> None:
    """Under Borda, since under plurality `ic` can win only the ballots that rank the target second."""
    columns = [f"{one} seeds under {other}" for one, other in permutations(PROCESSES, 2)]
    heading(
        "Ten seeds' score gain, as a share of that of the process's own seeds; the flipping budget",
        "network",
        *columns,
        *(f"budget, {process}" for process in PROCESSES),
    )
    for name in ("town", "karate", *NETWORKS):
        network = ltrc.read_network(name, weights="in-degree")
        profile = ltrc.random_profile(network, culture="blocs")
        scenarios = {
            process: ltrc.Scenario(network, profile, "borda", process=process) for process in PROCESSES
        }
        seeds = {
            key: ltrc.select_seeds(one, 10, certify=False, runs=1).seeds for key, one in scenarios.items()
        }
        gains = {}
        for chosen, (process, scenario) in product(PROCESSES, scenarios.items()):
            scores = ltrc.simulate(scenario, seeds[chosen], runs=10_000, rng=1).scores
            gains[chosen, process] = scores[scenario.target] - scenario.scores_before[scenario.target]
        shares = [
            f"{gains[one, other] / gains[other, other]:.0%}" for one, other in permutations(PROCESSES, 2)
        ]
        budgets = [ltrc.audit(scenario, rules=[]).budget for scenario in scenarios.values()]
        row(name, *shares, *("none" if budget is None else budget for budget in budgets))


def objectives() -> None:
    columns = [f"{rule}, {mode}" for rule, mode in product(RULES, MODES)]
    heading("Mov by the score objective, and what the margin objective adds", "network", "rankings", *columns)
    for name, culture in product(NETWORKS, ("impartial", "blocs")):
        network, cells = ltrc.read_network(name, weights="random"), []
        profile = ltrc.random_profile(network, culture=culture)
        for rule, mode in product(RULES, MODES):
            scenario = ltrc.Scenario(network, profile, rule, mode=mode)
            score, margin = (
                ltrc.select_seeds(scenario, 10, objective=objective, certify=False).outcome
                for objective in ("score", "margin")
            )
            error = (margin.margins - score.margins).std(ddof=1) / math.sqrt(score.runs)
            cells.append(f"{score.mov:,.1f} {margin.mov - score.mov:+.1f} ± {error:.1f}")
        row(name, culture, *cells)


def defences() -> None:
    baselines = ("degree", "pagerank", "seeds", "random")
    heading("Mov against each defence", "network", "rule", "mode", "none", "chosen", *baselines)
    for name, rule, mode in product(NETWORKS, RULES, MODES):
        flags = ("--budget", 10, "--monitors", 20, "--rule", rule, "--mode", mode)
        result = command("defend", name, *flags)
        responses = [result["undefended"], result["defended"], *map(result["baselines"].get, baselines)]
        movs = [f"{response['outcome']['mov']:,.1f}" for response in responses]
        movs[1] += f" ± {result['defended']['outcome']['margin_se']:.1f}"
        row(name, rule, mode, *movs)


def brute_force() -> None:
    safe_gaps, excesses, regrets = [], [], []
    for number in range(900):
        election, scenario, exact = tiny_case(number)
        if not exact.expect(()).success:
            probability = (0.3, 0.5, 0.9)[number // 6 % 3]
            report = ltrc.audit(scenario, probability=probability, rules=[], rng=number)
            safe_gaps.append(exact.safe_budget() - report.safe_budget)
            if (fewest := exact.fewest_seeds(probability)) is not None:
                excesses.append(math.inf if report.budget is None else report.budget - fewest)
        if number < 300 and (undefended := exact.best("mov", 2)) > 1e-9:
            best = min(exact.best("mov", 2, pair) for pair in combinations(election.rankings, 2))
            monitors = ltrc.defend(scenario, 2, 2, rng=number).monitors
            regrets.append((exact.best("mov", 2, monitors) - best) / undefended)
    heading("Six voters, against brute force", "figure", "elections", "differences, and how often")
    for name, gaps in (("optimum - safe_budget", safe_gaps), ("budget - optimum", excesses)):
        row(name, len(gaps), ", ".join(f"{gap}: {gaps.count(gap)}" for gap in sorted(set(gaps))))
    optimal, close = (int(np.sum(np.array(regrets) < limit)) for limit in (1e-9, 0.01))
    summary = f"0: {optimal}, below 1%: {close}, mean {np.mean(regrets):.1%}, most {max(regrets):.1%}"
    row("extra mov left by the defence, of the undefended", len(regrets), summary)


def main() -> None:
    parts = chosen_parts(
        "quality", __doc__, certificates, echo, carry_over, objectives, defences, brute_force
    )
    print_machine()
    for part in parts:
        part()


if __name__ == "__main__":
    main()
