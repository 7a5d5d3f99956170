"""ltrc info: what was read from a network, and every assumption made."""

import argparse

from ltrc.cli.common import add_json_flag, print_json, print_notices, progress_bar
from ltrc.cli.flags import NETWORK_HELP, add_flags, common_group, given_values
from ltrc.reports.counts import count_report
from ltrc.reports.reading import reading_report
from ltrc.spec.documents import as_printed
from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.values import Values


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    common = common_group(parser, "NETWORK")
    add_flags(parser, SCENARIO, common)
    add_json_flag(common)


def run(args: argparse.Namespace) -> None:
    values = Values(**given_values(args))
    from ltrc.spec.loading import load_network, load_scenario
    from ltrc.spec.readings import reading_document

    with progress_bar() as progress:
        controls = {"threads": args.threads, "progress": progress}
        has_election = any("network" not in OPTIONS[name].stages for name in values.given)
        scenario = load_scenario(values, **controls) if has_election else None
        network = scenario.network if scenario else load_network(values, **controls)
    document = as_printed(reading_document(network, scenario))
    if args.json:
        print_json(document)
    else:
        print(reading_report(document))
        if "count" in document:
            print(f"\n{count_report(document['count'])}")
    print_notices(document["notices"])
