import csv
import io
import json
import re
import shutil
from contextlib import redirect_stdout
from pathlib import Path
from xml.etree import ElementTree

import pytest

from ltrc.cli.main import main
from ltrc.figures.arrangement import arrange
from ltrc.spec.sweep_reader import Sweep, Table, read_sweep
from support.sweeps import SMALL, refusal, swept

matplotlib = pytest.importorskip("matplotlib")

from ltrc.experiments.paper import published  # noqa: E402
from ltrc.figures.boxes import box_figure  # noqa: E402
from ltrc.figures.by_command import figure_of  # noqa: E402
from ltrc.figures.curves import curve_figure, session_curves  # noqa: E402
from ltrc.reports.by_command import wording_of  # noqa: E402
from ltrc.reports.curves import curves_of  # noqa: E402
from ltrc.reports.phrases import described  # noqa: E402
from ltrc.spec.kinds import SWITCH  # noqa: E402
from ltrc.spec.options import OPTIONS  # noqa: E402
from ltrc.spec.stored_results import read_stored  # noqa: E402

SAMPLE = Path(__file__).parent / "format-1"


def plot(result, out, *flags):
    return main(["plot", str(result), "--out", str(out), *flags])


def svg_text(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def saved(folder, document):
    (folder / "result.json").write_text(json.dumps(document))
    return folder / "result.json"


def session(*documents):
    return {"format": 1, "kind": "session", "runs": [{"document": document} for document in documents]}


@pytest.fixture(scope="module")
def documents():
    def printed(command, *flags):
        with redirect_stdout(io.StringIO()) as output:
            assert main([command, "karate", "--runs", "50", "--threads", "1", "--json", *flags]) == 0
        return json.loads(output.getvalue())

    quick = ("--budget", "3", "--epsilon", "0.1")
    return {
        "select": printed("select", *quick),
        "borda": printed("select", *quick, "--rule", "borda"),
        "compare": printed("compare", *quick),
        "audit": printed("audit", "--alpha", "0.3", "--epsilon", "0.1"),
        "simulate": printed("simulate", "--seeds", "0"),
    }


def test_each_box_shows_its_own_cell():
    sweep = read_sweep(SAMPLE)
    figure = box_figure(sweep, arrange(sweep, [], []))
    assert [axes.get_title() for axes in figure.axes] == ["B = 1", "B = 2"] * 2
    panels = [(figure_, budget) for figure_ in ("pov_mean", "margin_mean") for budget in "12"]
    for axes, (column, budget) in zip(figure.axes, panels, strict=True):
        means = sorted(tuple(line.get_xydata()[0]) for line in axes.lines if line.get_marker() in ("o", "s"))
        expected = [row[column] for row in sweep.results.rows if row["budget"] == budget]
        assert [y for _, y in means] == pytest.approx(expected)
        assert [round(x) for x, _ in means] == [0, 0, 1, 1]


def test_many_budgets_make_lines_in_the_order_of_size(tmp_path):
    sweep = read_sweep(swept(tmp_path, **SMALL | {"alpha": 1, "budget": [10, 0, 1, 2, 3, 4, 6]}))
    line = box_figure(sweep, arrange(sweep, [], [])).axes[1].lines[0]
    budgets, means = zip(
        *sorted((int(row["budget"]), row["margin_mean"]) for row in sweep.results.rows), strict=True
    )
    assert (tuple(line.get_xdata()), tuple(line.get_ydata())) == (budgets, pytest.approx(means))


def test_the_papers_study_is_arranged_like_the_papers_figure():
    sweep = Sweep(Path(), {}, Table((), published()))
    plan = arrange(sweep, [], [])
    assert (plan.x, plan.colour, plan.across, plan.down) == (("network",), ("alpha",), ("budget",), ("rule",))
    assert {cell["candidates"] for cell in plan.cells} == {"10"}
    assert "candidates=10" in plan.notices[0]
    plan = arrange(sweep, ["candidates=5", "alpha=1", "budget=5", "budget=15"], ["budget", "rule"])
    assert (plan.x, plan.colour, plan.across, len(plan.cells)) == (("budget",), ("rule",), ("network",), 16)
    assert not plan.notices


def test_an_option_that_follows_another_is_named_beside_it():
    def arranged(process):
        rows = tuple(row | {"process": process(row)} for row in read_sweep(SAMPLE).results.rows)
        return arrange(Sweep(Path(), {}, Table((), rows)), [], [])

    plan = arranged(lambda row: "ldr" if row["alpha"] == "1" else "ltr")
    assert (plan.colour, plan.down, plan.notices) == (("alpha", "process"), (), [])
    assert "also differ in process" in arranged(lambda row: "ldr" if row["cell"] == "1" else "ltr").notices[0]


def test_labels_stay_text_whatever_the_users_settings(tmp_path):
    copy = shutil.copytree(SAMPLE, tmp_path / "copy")
    (copy / "results.csv").write_text((SAMPLE / "results.csv").read_text().replace("karate", "_$\\\\bad{$"))
    with matplotlib.rc_context({"text.usetex": True}):
        assert plot(copy / "results.csv", tmp_path / "a.svg", "--by=alpha,network", "--where=budget=1") == 0
    assert {"_$\\\\bad{$", "=a_b 5% $x$.csv"} <= set(svg_text(tmp_path / "a.svg"))


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<?xml")])
def test_each_format_is_written_the_same_every_time(tmp_path, documents, name, start):
    images = []
    for _ in range(2):
        assert plot(saved(tmp_path, documents["select"]), tmp_path / name) == 0
        images.append((tmp_path / name).read_bytes())
    assert images[0].startswith(start)
    assert images[0] == images[1]


def test_a_selections_curve_starts_before_the_campaign(tmp_path, documents):
    document = documents["select"]
    left, right = curve_figure(curves_of(document)).axes
    margins = [document["outcome"]["margin_before"], *(step["margin"] for step in document["steps"])]
    assert left.lines[0].get_xydata().tolist() == [list(point) for point in enumerate(margins)]
    assert right.lines[0].get_ydata()[-1] == document["outcome"]["win_probability"]


def test_a_comparison_and_an_audit_are_drawn(tmp_path, documents):
    assert plot(saved(tmp_path, documents["compare"]), tmp_path / "a.svg") == 0
    assert {"walks", "walks:margin", "degree"} <= set(svg_text(tmp_path / "a.svg"))
    (curve,) = curves_of(documents["audit"])
    chances = {point["budget"]: point["success_probability"] for point in documents["audit"]["curve"]}
    assert {point[0]: point[3] for point in curve.points} == chances


def test_a_sessions_runs_are_named_by_what_differs(tmp_path, documents, capsys):
    path = saved(tmp_path, session(*(documents[name] for name in ("audit", "select", "simulate", "borda"))))
    assert plot(path, tmp_path / "a.svg") == 0
    legend = [text for text in svg_text(tmp_path / "a.svg") if text.startswith("run ")]
    assert [text.split(", ")[:2] for text in legend] == [["run 2", "plurality"], ["run 4", "borda"]]
    assert "--run picks any of 1, 2, 4" in capsys.readouterr().err
    assert [curve.asked for curve in session_curves(read_stored(path), [1])[0]] == [0.5]
    assert "run 3 has no curve" in refusal(capsys, plot(path, tmp_path / "a.svg", "--run=2", "--run=3"))
    assert "Draw them apart" in refusal(capsys, plot(path, tmp_path / "a.svg", "--run=1", "--run=2"))


def test_an_audits_figure_and_table_show_its_budgets(tmp_path, documents):
    audit = documents["audit"]
    assert plot(saved(tmp_path, audit), tmp_path / "a.svg") == 0
    shown = {f"budget found: {audit['budget']}", f"safe budget: {audit['safe_budget']}"}
    assert shown <= set(svg_text(tmp_path / "a.svg"))
    rows = list(csv.DictReader(wording_of(audit).csv(audit).splitlines()))
    assert {(int(row["found_budget"]), int(row["safe_budget"])) for row in rows} == {
        (audit["budget"], audit["safe_budget"])
    }


def test_a_defence_is_drawn(tmp_path, documents):
    defense = json.loads((SAMPLE.parents[1] / "samples/format-1/defend.json").read_text())
    left, right = figure_of(defense).axes
    ends = [defense[name] for name in ("undefended", "defended")]
    assert [bar.get_width() for bar in left.patches[:2]] == [one["outcome"]["mov"] for one in ends]
    assert [bar.get_width() for bar in right.patches[:2]] == [one["success_probability"] for one in ends]
    for stored, flags in ((defense, ()), (session(defense, documents["select"]), ("--run", "1"))):
        assert plot(saved(tmp_path, stored), tmp_path / "a.svg", *flags) == 0
        assert {"undefended", "defended", "top degree"} <= set(svg_text(tmp_path / "a.svg"))


def test_legends_are_words(tmp_path, documents):
    select = documents["select"]
    changes = {
        "directed": True,
        "rankings": "ballots.csv",
        "culture": None,
        "candidates": None,
        "pinned": ["3"],
    }
    other = select | {"scenario": select["scenario"] | changes}
    assert plot(saved(tmp_path, session(select, other)), tmp_path / "a.svg") == 0
    assert [text for text in svg_text(tmp_path / "a.svg") if text.startswith("run ")] == [
        "run 1, 5 candidates, impartial culture, undirected, nobody pinned",
        "run 2, ballots.csv, directed, pinned 3",
    ]
    for name, option in OPTIONS.items():
        for value in ("", *[True, "False"] * (option.kind is SWITCH)):
            assert not re.search("True|False|None|default|_", described(name, value))


def test_letters_that_the_font_lacks_get_a_notice(tmp_path, documents, capsys):
    document = documents["select"] | {"scenario": documents["select"]["scenario"] | {"network": "候補"}}
    assert plot(saved(tmp_path, document), tmp_path / "a.png") == 0
    assert "font lacks" in capsys.readouterr().err


def test_bad_input_is_refused(tmp_path, documents, capsys, monkeypatch):
    out, select = tmp_path / "a.png", documents["select"]
    for document, expected in [
        (select | {"format": 2}, "Upgrade"),
        (select | {"steps": [{"margin": "high"}]}, "damaged"),
        (session(), "no runs yet"),
        (session(3), "damaged"),
        ([1], "not a result"),
    ]:
        assert expected in refusal(capsys, plot(saved(tmp_path, document), out))
    for flags, expected in [
        (["--where", "alpah=1"], "Did you mean 'alpha'?"),
        (["--where", "alpha=0.7"], "The sweep has '0.5', '1'"),
        (["--by", "rule"], "network, alpha, budget"),
        (["--by", "alpha,alpha"], "another for the colours"),
        (["--run", "1"], "--run is for a session"),
    ]:
        assert expected in refusal(capsys, plot(SAMPLE, out, *flags))
    assert "cannot read" in refusal(capsys, plot(tmp_path / "absent.json", out))
    assert ".png, .svg or .pdf" in refusal(capsys, plot(SAMPLE, tmp_path / "a.jpg"))
    monkeypatch.setattr("ltrc.errors.find_spec", lambda module: None)
    assert 'pip install ".[plot]"' in refusal(capsys, plot(SAMPLE, out))
    assert not out.exists()
