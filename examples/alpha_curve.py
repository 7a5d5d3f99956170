"""How the chance of an upset in Zachary's karate club grows as voters move more readily."""

import networkx

import ltrc

graph = networkx.karate_club_graph()
network = ltrc.Network.from_networkx(graph, weights="in-degree")
# An invented vote: members rank their own side's leader first, and a newcomer second.
rankings = {
    member: ["Instructor", "Newcomer", "Officer"]
    if club == "Mr. Hi"
    else ["Officer", "Newcomer", "Instructor"]
    for member, club in graph.nodes(data="club")
}
profile = ltrc.Profile.from_rankings(network, rankings)

for alpha in (0.25, 0.5, 0.75, 1):
    scenario = ltrc.Scenario(network, profile, alpha=alpha, target="Newcomer")
    selection = ltrc.select_seeds(scenario, budget=2, objective="margin")
    print(f"alpha {alpha}: seeds {selection.seeds} win {selection.outcome.win_probability:.0%} of runs")
