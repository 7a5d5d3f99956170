"""How small a campaign flips the election, and how large a one cannot."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Static

from ltrc.reports import worlds
from ltrc.reports.campaigns import decimals_of, margin_of, seed_list
from ltrc.reports.layout import chance
from ltrc.reports.resilience import OLD_BOUND, budget_cell, close_call, confirmation, hardest_first
from ltrc.reports.seats import number, target_seats
from ltrc.reports.tipping import tipping_caveats, tipping_verdict
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted
from ltrc.tui.session import Run
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.chart import Chart, Curve, Figure, Mark
from ltrc.tui.widgets.table import Table
from ltrc.tui.wording import plain_text


def audit_verdict(audit: Document) -> str:
    wanted = f"{100 * audit['probability']:g}%"
    close = f" {close_call(audit)}." * bool(close_call(audit))
    if audit["budget"] is None:
        most = counted(audit["max_budget"], "seed")
        return (
            f"{'Confirmed' if close else 'Found'} no campaign of up to {most} with a {wanted} chance.{close}"
        )
    if audit["budget"] == 0:
        often = f" in {chance(audit['success_probability'])} of runs" * has_worlds(audit["scenario"])
        return f"No campaign is needed: the election already goes its way{often}."
    return (
        f"Smallest campaign found: {counted(audit['budget'], 'seed')}, "
        f"succeeding in {chance(audit['success_probability'])} of runs ({wanted} asked).{close}"
    )


def _safety(audit: Document) -> str:
    if counts_seats(audit["scenario"]):
        return "No safe budget: no bound is proved where seats are counted."
    if has_worlds(audit["scenario"]):
        return f"No safe budget: {worlds.NO_SAFE_BUDGET}."
    if audit["safe_budget"] is None:
        return "No budget is safe: the lead is on the campaign's side without any seed."
    echo = f" {OLD_BOUND}" * audit["omits_echo"]
    return (
        f"Safe budget: {audit['safe_budget']:,}. At {audit['confidence']:.0%} confidence, no campaign of "
        f"that size flips the expected lead.{echo}"
    )


def _systems(audit: Document) -> list[Document]:
    """A lone row of seats is named by its system, which may take no rule."""
    options = audit["scenario"]
    if audit.get("systems") or len(audit["rules"]) > 1 or not counts_seats(options):
        return list(audit.get("systems", ()))
    held = audit["outcome"]["seats_before"][options["target"]]
    return [audit["rules"][0] | {"system": options["system"], "seats_before": held}]


class AuditView(RunView):
    HINT = "Probability and Max budget are in the setup · t report · g groups · w page"

    def panels(self) -> ComposeResult:
        with Horizontal(classes="charts"):
            yield Chart()
            yield Chart().add_class("tipping")
        with Horizontal(classes="below"):
            yield Table("Rules, the hardest to move first")
            with VerticalScroll(classes="panel voters"):
                yield Static()

    def draw(self, run: Run) -> None:
        audit = run.document
        tipping = []
        if audit.get("tipping"):
            tipping = [" ".join([tipping_verdict(audit), *map(": ".join, tipping_caveats(audit))])]
        self.set_headline(run, audit_verdict(audit), _safety(audit), *tipping)
        self._draw_tipping(audit)
        budgets = [point["budget"] for point in audit["curve"]]
        chances = [100 * point["success_probability"] for point in audit["curve"]]
        level = 100 * audit["probability"]
        marks = []
        if audit["safe_budget"] is not None and audit["safe_budget"] <= max(budgets, default=-1):
            marks.append(
                Mark(f"safe up to {audit['safe_budget']:,}", audit["safe_budget"], level, "S", "bold green")
            )
        if audit["budget"] in budgets:
            found = chances[budgets.index(audit["budget"])]
            marks.append(Mark(f"smallest found: {audit['budget']:,}", audit["budget"], found, "◆"))
        curves = [Curve("", budgets, chances)] if budgets else []
        self.query(Chart).first().plot(Figure("Chance of success by budget", curves, marks, level, "%"))

        systems = _systems(audit)
        kind, listed = ("system", systems) if systems else ("rule", audit["rules"])
        table, has_safe = self.query_one(Table), any(row["safe_budget"] is not None for row in listed)
        rows = [
            (
                plain_text(row[kind], "bold" * (row is listed[0]), 14),
                f"{row['margin_before']:+,.1f}" if kind == "rule" else number(row["seats_before"]),
                budget_cell(row),
                *["-" if row["safe_budget"] is None else f"{row['safe_budget']:,}"] * has_safe,
            )
            for row in hardest_first(listed)
        ]
        both = " (t: rules too)" * (kind == "system" and len(audit["rules"]) > 1)
        table.border_title = f"{kind.title()}s, the hardest to move first{both}"
        before = "Margin before" if kind == "rule" else "Seats before"
        header = (kind.title(), before, "Budget", *["Safe"] * has_safe)
        table.fill(header, rows, "<>>" + ">" * has_safe, room=46)
        outcome = audit["outcome"]
        self.query_one(".voters").border_title = (
            "Strongest seeds tried" if audit["budget"] is None else "Seeds of the smallest campaign"
        )
        after = f"Margin after: {margin_of(outcome, decimals_of(outcome))}"
        if counts_seats(audit["scenario"]):
            after = f"Seats after: {target_seats(outcome, audit['scenario']['target'])}"
        lines = [plain_text(after, "dim"), plain_text(seed_list(audit["seeds"]))]
        if confirmed := confirmation(audit):
            lines.append(plain_text(f"Confirmed: {confirmed}.", "dim"))
        self.query_one(".voters > Static", Static).update(Text("\n").join(lines))

    def _draw_tipping(self, audit: Document) -> None:
        chart, curve = self.query_one(".tipping", Chart), (audit.get("tipping") or {}).get("curve")
        chart.display = bool(curve)
        if curve:
            chances = {point["alpha"]: 100 * point["success_probability"] for point in curve}
            alpha, level = audit["tipping_alpha"], 100 * audit["probability"]
            marks = [Mark(f"least found: {alpha:g}", alpha, chances[alpha], "◆")] if alpha in chances else []
            title = f"By alpha, with {counted(audit['tipping']['budget'], 'seed')}"
            chart.plot(Figure(title, [Curve("", list(chances), list(chances.values()))], marks, level, "%"))
