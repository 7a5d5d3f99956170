"""Pages and figures say only what holds for the election's count, process and ballots."""

import html
import re

import pytest

from ltrc.figures.curves import curve_figure
from ltrc.figures.style import drawn
from ltrc.reports.curves import curves_of
from ltrc.sharing.page.result import result_page
from support.commands import document_of

QUICK = "--runs 40"
SEATS = "--districts club --system dhondt --seats 3"
POLL = "--poll A=52,B=48"


@pytest.mark.parametrize(
    ("line", "said", "unsaid"),
    [
        (
            f"select karate {SEATS} --budget 1",
            ["Chance that . wins most seats", "does not decide who is elected", "dhondt D'Hondt: seats"],
            ["Above zero", "Nothing is proved about these seeds"],
        ),
        (
            "select karate --districts club --rule borda --objective score --budget 1",
            ["bounds votes, not seats", "Candidate Score before"],
            ["Votes before"],
        ),
        (f"compare karate {SEATS} --budget 1 --methods walks,degree", [], ["Certified"]),
        (
            "simulate karate --seeds 0 --process ic --favourite club",
            ["Which links carry the message", r"from 2nd to 1st Whom"],
            ["How easily", "uncertain too"],
        ),
        (
            f"audit karate {POLL} --rules none --probability 0.8",
            [r"elections, against [\d.]+% without a campaign", "rankings are uncertain too"],
            [],
        ),
        (
            "audit karate --poll A=60,B=40 --rules none --target A",
            [r"Even without a campaign, A wins in [\d.]+% of 40"],
            ["already goes that way"],
        ),
        (
            f"defend karate {POLL} --budget 1 --monitors 1",
            [r"nobody protected, and [\d.]+% without a campaign", "without a campaign that is"],
            [],
        ),
        ("audit karate --rules none --tipping-alpha 3", ["succeeds with 3 seeds", "least found: 0"], []),
    ],
)
def test_a_page_fits_its_election(capsys, short_searches, line, said, unsaid):
    page = result_page(document_of(capsys, f"{line} {QUICK}"), "No picture.")
    words = " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.S)).split())
    assert [pattern for pattern in said if not re.search(pattern, words)] == []
    assert [text for text in unsaid if text in words] == []


def test_a_figure_of_seats_fits_its_title_and_has_no_negative_seats(capsys):
    count = "--system stv --districts club --seats 2 --goal majority --poll A=70,B=29,C=1 --worlds 2"
    document = document_of(capsys, f"select karate {count} --target C --method random --budget 0 {QUICK}")
    document["outcome"]["seats_before"]["C"] = 0
    figure = drawn(lambda: curve_figure(curves_of(document)))
    (title,), (seats, chances) = figure.texts, figure.axes
    assert title.get_window_extent().x0 >= 0 and "plurality" not in title.get_text()
    assert seats.get_ylim() == (-0.03, 1.03)
    assert chances.get_ylabel() == "Chance of winning a majority"
