"""ltrc plot: a figure from a result, a sweep or a session."""

import argparse
from pathlib import Path

from ltrc.cli.common import print_notices
from ltrc.errors import InputError, require_extra
from ltrc.spec.stored_results import names_sweep, read_stored
from ltrc.text import printable, quoted

_SUFFIXES = (".png", ".svg", ".pdf")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "result",
        metavar="RESULT",
        help="a sweep's folder, a session, or what a command printed with --json",
    )
    add("--out", metavar="FILE", required=True, help="the figure: .png, .svg or .pdf")
    add = parser.add_argument_group("from a sweep").add_argument
    add(
        "--where",
        metavar="OPTION=VALUE",
        action="append",
        default=[],
        help="draw only such cells; repeatable",
    )
    add(
        "--by",
        metavar="X[,COLOUR]",
        help="the options for the x axis and the colours (default: network,alpha)",
    )
    add = parser.add_argument_group("from a session").add_argument
    add(
        "--run",
        dest="numbers",
        metavar="N",
        type=int,
        action="append",
        default=[],
        help="draw this run, counted from the oldest; repeatable",
    )


def run(args: argparse.Namespace) -> None:
    source, out = Path(args.result), Path(args.out)
    if out.suffix.lower() not in _SUFFIXES:
        raise InputError(f"--out must end in .png, .svg or .pdf, unlike {quoted(args.out)}.", "out")
    is_sweep = names_sweep(source)
    if args.numbers if is_sweep else args.where or args.by:
        raise InputError("--where and --by are for a sweep, and --run is for a session. Leave the other out.")
    require_extra("matplotlib", "plot", "ltrc plot")
    from ltrc.figures.arrangement import arrange
    from ltrc.figures.boxes import box_figure
    from ltrc.figures.by_command import figure_of
    from ltrc.figures.curves import curve_figure, session_curves
    from ltrc.figures.style import save
    from ltrc.reports.curves import curves_of
    from ltrc.spec.sweep_reader import read_sweep

    if is_sweep:
        sweep = read_sweep(source)
        plan = arrange(sweep, args.where, args.by.split(",") if args.by else [])
        print_notices([*plan.notices, *save(lambda: box_figure(sweep, plan), out)])
    else:
        stored = read_stored(source)
        numbers = [stored.number(number) for number in dict.fromkeys(args.numbers) or [None]]
        last = stored.documents[numbers[-1] - 1]
        asked = [stored.documents[number - 1] for number in numbers] if args.numbers else stored.documents
        if stored.is_session and (len(args.numbers) > 1 or any(map(curves_of, asked))):
            curves, notices = session_curves(stored, args.numbers)
            print_notices([*notices, *save(lambda: curve_figure(curves), out)])
        else:
            print_notices(save(lambda: figure_of(last), out))
    print(f"Wrote {printable(out)}")
