"""Build the page, the tables and `rank.json` from the results of `spanrisk rank`."""

import numpy as np
import pandas as pd

from spanrisk.core.wording import MISSING, given, number, plural, told_apart
from spanrisk.report import listing
from spanrisk.report.diagnostics import for_owner
from spanrisk.report.figures import drawing
from spanrisk.report.figures.axis import AxisRange
from spanrisk.report.figures.chart import Chart, at_both_widths
from spanrisk.report.figures.label import text_width
from spanrisk.report.findings import Findings
from spanrisk.report.listing import Column, amount, amounts, coded, counts, estimates, first_rows
from spanrisk.report.page import PageSection, render
from spanrisk.report.ranking import statements
from spanrisk.report.ranking.explanations import SOURCES, reasons, unranked
from spanrisk.report.table import Cell, PageTable
from spanrisk.report.wording import one_in
from spanrisk.scour.ranking.assessment import RankingResult
from spanrisk.scour.ranking.risk import PROTECTED_GRADE, UNDEFINED

_MOST_BARS, _MOST_SAFETY_ROWS, _MOST_OPTIONS = 10, 10, 6
_NOT_RANKED = "not ranked"


def findings(result: RankingResult) -> Findings:
    plan, aside = result.plan, result.set_aside
    totals = {
        "safety_list": len(result.safety),
        "set_aside": len(aside),
        "implied_failures_per_year": result.implied_failures_per_year,
        "budget_shortfall": plan and plan.shortfall,
        "advised_countermeasures": len(result.advised),
        "advised_cost": float(result.advised["countermeasure_cost"].sum()),
    }
    return Findings(
        title=f"Scour risk ranking: {result.name}",
        sections=_sections(result),
        tables={
            "ranking": result.ranking,
            "safety": result.safety,
            "undefined": result.undefined[["bridge", "line", "grade", "failure_cost", "note"]],
            **({"set_aside": aside} if len(aside) else {}),
            "budget" if plan else "advised": result.advised,
        },
        documents={"rank": totals},
        summary=statements.summary(result),
        settings=result.settings.model_dump(mode="json"),
        diagnostics=result.diagnostics,
    )


def _sections(result: RankingResult) -> list[PageSection]:
    ranking, settings, plan = result.ranking, result.settings, result.plan
    treated = ranking.dropna(subset="benefit_cost_ratio")
    treated = treated.sort_values("benefit_cost_ratio", ascending=False, kind="stable")
    safety, measures = _safety(result.safety), _countermeasures(treated)
    bought = _chosen(plan.chosen) if plan else []
    every, factors = _every_bridge(result)
    long_safety = safety if len(result.safety) > _MOST_SAFETY_ROWS else []
    sections = [_answer(result, safety), _options(result, bought, measures)]
    for name, title, caption, columns, gist in (
        ("order", "Every bridge", "The highest risk first", every, ""),
        ("safety", "The whole safety list", "The worst grade first", long_safety, "Act on these."),
        ("undefined", "Bridges whose risk is undefined", "The costliest failure first",
         _undefined(result.undefined), "Evaluate these."),
        ("aside", "Rows that are not ranked", "Bad rows first", _aside(result.set_aside),
         "Their risk is not known to be low."),
        ("budget", "What the budget buys", "The safety list first, then the best ratio", bought,
         "Each with its cost and benefit."),
        ("countermeasures", "Countermeasures", "The best ratio first", measures,
         "Each with its cost and benefit."),
        ("detour", "Factors and costs", "The factors of each risk", factors,
         "The numbers behind each risk, and what a longer detour adds."),
    ):  # fmt: skip
        if columns and (count := len(columns[0].values)):
            html = render("rank_table", name=name, settings=settings, grade=PROTECTED_GRADE)
            html += listing.listing(caption, columns)
            gist = gist and f"{plural(count, 'bridge', 'bridges')}. {gist}"
            sections.append(
                PageSection(f"rank-{name}", title, html, gist=gist, scripts=[listing.SCRIPT])
            )
    method = render("rank_method", settings=settings)
    gist = "HYRISK, and what it leaves out."
    return [*sections, PageSection("rank-method", "Method and limits", method, gist=gist)]


def _answer(result: RankingResult, safety: list[Column]) -> PageSection:
    html = render(
        "rank_answer",
        safety_lead=statements.safety_lead(result),
        act=statements.act_on(result.safety),
        lead=statements.lead(result.ranking),
        spend=statements.spend_on(result),
        safety=_first("The safety list", safety, _MOST_SAFETY_ROWS),
        remarks=statements.remarks(result),
        cards=statements.cards(result.ranking, result.settings),
        groups=for_owner(result.diagnostics),
    )
    return PageSection("rank-answer", "Scour risk ranking", html, summary=True)


def _options(result: RankingResult, bought: list[Column], measures: list[Column]) -> PageSection:
    top = result.ranking.head(_MOST_BARS)
    top, caption = top[top["annual_risk"] > 0], "Expected loss a year, by the cost that causes it."
    figures = [at_both_widths("rank-highest", caption, _bars, top)] if len(top) else []
    caption = "What the budget buys" if bought else "The countermeasures that pay best"
    table = _first(caption, bought or measures, _MOST_OPTIONS)
    html = render("rank_options", figures=figures, table=table, settings=result.settings)
    return PageSection(
        "rank-options", "Highest risks, options and costs", html, figures, summary=True
    )


def _first(caption: str, columns: list[Column], most: int) -> PageTable:
    count = len(columns[0].values)
    return first_rows(caption + f": the first {most} of {count:,}" * (count > most), columns, most)


def _bars(top: pd.DataFrame, inches: float) -> Chart:
    """Draw the highest risks as bars. On a phone, each name stands above its bar."""
    chart = Chart("Highest annual scour risks", inches)
    narrow, risk = chart.narrow, top["annual_risk"]
    names = told_apart(top["bridge"].tolist(), 46 if narrow else 34)
    room = 18 + max(text_width(name, 7.5) for name in names)
    left, thick, spacing, reach = (11.0, 0.4, 22, 2.0) if narrow else (room, 0.7, 13, 1.5)
    x = AxisRange("Annual risk, in the inventory's currency", 0, reach * risk.max(), most_ticks=5)
    y = AxisRange("", len(top) - 0.5, -0.8 if narrow else -0.6, most_ticks=0)
    axes = chart.add_axes(x, y, spacing * len(top) + 7, left)
    whole = axes.barh(range(len(top)), risk, thick, color=drawing.ORANGE)
    rebuilding = risk * top["rebuild_cost"] / top["failure_cost"]
    axes.barh(range(len(top)), rebuilding, thick, color=drawing.BLUE)
    labels = [f"{amount(value)}, {band}" for value, band in zip(risk, top["band"], strict=True)]
    axes.bar_label(whole, labels, padding=3, size=7)
    across, down, side = (0.0, -0.28, "left") if narrow else (-0.015, 0.2, "right")
    for place, name in enumerate(names):
        chart.write(
            name, across, place + down, size=7, ha=side, transform=axes.get_yaxis_transform()
        )
    chart.add_to_legend("Rebuilding", drawing.BAND | {"color": drawing.BLUE})
    chart.add_to_legend("Detour", drawing.BAND | {"color": drawing.ORANGE})
    return chart


def _names(rows: pd.DataFrame) -> Column:
    return Column("Bridge", rows["bridge"].tolist())


def _words(name: str, values: "pd.Series[str]") -> Column:
    return coded(name, [values], str, prose=name in ("Note", "State"))


def _grades(rows: pd.DataFrame) -> Column:
    parts = [rows["grade"], rows["grade_source"]]
    return coded("Grade", parts, lambda grade, source: Cell(grade, SOURCES[source]))


def _safety(rows: pd.DataFrame) -> list[Column]:
    return [
        _names(rows),
        _words("State", rows["action"]),
        _grades(rows),
        counts("Rank by money", rows["rank"]),
        amounts("Cost of countermeasure", rows["countermeasure_cost"]),
        counts("Line", rows["line"]),
    ]


def _band(band: str, action: str) -> Cell:
    """A band is of money alone, so it carries the mark of a bridge that is on the safety list."""
    if action:
        return Cell(band, flag=action)
    return Cell("", flag=band) if band in (UNDEFINED, _NOT_RANKED) else Cell(band)


def _odds(rows: pd.DataFrame) -> np.ndarray:
    """Word each chance of failure. That of a bridge that is lost is a state."""
    column = estimates("", rows["failure_probability"], lambda each: one_in(each) if each else "0%")
    words = np.array(
        [kind.text.replace(" ", "\N{NO-BREAK SPACE}") for kind in column.kinds], object
    )
    odds = words[column.values]
    lost = statements.is_lost(rows).to_numpy()
    return np.where(lost, np.where(rows["grade"] == "0", "has failed", "imminent"), odds)


def _every_bridge(result: RankingResult) -> tuple[list[Column], list[Column]]:
    """Return the columns of the ranking with the rows set aside, and those of its factors."""
    rows, aside = result.ranking, result.set_aside
    names, risk = _names(rows), amounts("Annual risk", rows["annual_risk"])
    every = [
        names,
        counts("Rank", rows["rank"]),
        risk,
        coded("Band", [rows["band"], rows["safety"]], _band),
        coded("Chance of failure a year", [_odds(rows)], str),
        amounts("Cost of failure", rows["failure_cost"]),
        reasons(rows, result.site),
    ]
    if len(aside):
        own = {
            "Bridge": aside["bridge"].tolist(),
            "Band": [_band(_NOT_RANKED, action) for action in aside["safety"]],
            "Why": list(map(unranked, aside["kind"], aside["note"], aside["safety"])),
        }
        every = [each.followed_by(own.get(each.name, [MISSING] * len(aside))) for each in every]
    # A bridge on the safety list that has no rank must not stand among the lowest risks.
    urgent = np.r_[rows["rank"].isna() & (rows["safety"] != ""), aside["safety"] != ""]
    if urgent.any():
        order = np.argsort(~urgent, kind="stable").tolist()
        every = [each.in_order(order) for each in every]
    factors = [
        names,
        _grades(rows),
        estimates("Ptr", rows["trial_probability"], given),
        estimates("PA", rows["annual_probability"], number),
        estimates("K", rows["k"], given),
        _words("Cost model", rows["cost_model"]),
        amounts("Rebuilding", rows["rebuild_cost"]),
        amounts("Detour", rows["detour_cost"]),
        amounts("Risk added by 1 km more", rows["annual_risk_per_detour_km"]),
    ]
    return every, factors


def _chosen(rows: pd.DataFrame) -> list[Column]:
    return [
        _names(rows),
        _words("Chosen for", rows["chosen_for"]),
        amounts("Cost", rows["countermeasure_cost"]),
        amounts("Benefit", rows["benefit"]),
    ]


def _aside(rows: pd.DataFrame) -> list[Column]:
    lines = counts("Line", rows["line"])
    state = coded("Safety list", [rows["safety"]], lambda action: Cell("", flag=action))
    return [_names(rows), lines, _words("Kind", rows["kind"]), state, _words("Note", rows["note"])]


def _undefined(rows: pd.DataFrame) -> list[Column]:
    cost = amounts("Cost of failure", rows["failure_cost"])
    return [_names(rows), counts("Line", rows["line"]), _grades(rows), cost]


def _countermeasures(rows: pd.DataFrame) -> list[Column]:
    return [
        _names(rows),
        amounts("Annual risk", rows["annual_risk"]),
        amounts("Afterwards", rows["annual_risk_after"]),
        amounts("Benefit", rows["benefit"]),
        amounts("Cost", rows["countermeasure_cost"]),
        estimates(
            "Benefit-cost ratio",
            rows["benefit_cost_ratio"],
            lambda ratio: Cell(number(ratio), flag="costs more than it saves" * (ratio < 1)),
        ),
    ]
