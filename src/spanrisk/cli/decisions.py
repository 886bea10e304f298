"""Rates, losses and the operating table of a results folder, for the terminal."""

from collections.abc import Sequence

from spanrisk.core.wording import known, number
from spanrisk.report.seismic.estimates import (
    Row,
    among_priced,
    collapse_rate_cell,
    days_closed,
    life_sentence,
    loss_cell,
    ranged,
    rate_cell,
    return_period,
)
from spanrisk.report.seismic.medians import median_cell, status_words
from spanrisk.report.seismic.remedies import whole_bridge_price
from spanrisk.report.wording import decimal, label, mid_sentence, rounded
from spanrisk.risk.operations.triggers import action_words

type Rows = Sequence[Row]


def rate_lines(rows: Rows, collapse: Rows) -> list[str]:
    """Of the first scenario's system, or of its components where it has none."""
    rows = [row for row in rows if row["scenario"] == rows[0]["scenario"]]
    shown = [row for row in rows if row["component"] == "system"] or rows
    loadings = dict.fromkeys(row["loading"] for row in shown if row["loading"])
    lines = ["; ".join(["Annual rate of reaching each state", *loadings])]
    for row in shown:
        line = f"  {label(row['component'])}, {mid_sentence(row['state'])}: {rate_cell(row)}"
        period = known(row["return_period_years"])
        lines.append(line + f", about once in {return_period(row)} years" * period)
    return lines + [f"  Collapse: {collapse_rate_cell(row)}" for row in collapse[:1]]


def life_line(rows: Rows, losses: Rows) -> str:
    """The arguments are the rows of lifetime.csv and lifetime_loss.csv."""
    rows = [row for row in rows if row["scenario"] == rows[0]["scenario"]]
    lead = "system" if any(row["component"] == "system" for row in rows) else rows[0]["component"]
    return life_sentence([row for row in rows if row["component"] == lead], losses)


def loss_lines(rows: Rows, avoidable: Rows, components: Rows, ages: bool) -> list[str]:
    """The rows are those of loss.csv, loss_avoidable.csv and loss_components.csv.

    If the bridge `ages`, a saving is a mean over its life, and can exceed today's loss.
    """
    base, unit = rows[0], f" in {rows[0]['currency']}" * bool(rows[0]["currency"])
    lines = [f"Annual loss{unit}: {loss_cell(base)}. Days closed a year: {days_closed(base)}."]
    if price := whole_bridge_price(
        row for row in components if row["scenario"] == base["scenario"]
    ):
        lines.append(price)
    lines += _avoidable_lines(avoidable) if avoidable else []
    for row in rows:
        if known(row["annual_saving"]):
            line = f"  {row['scenario']} saves {ranged(row, 'annual_saving', rounded)} a year"
            line += ", averaged as the bridge ages" * ages
            if row["verdict"]:
                line += f"; net present value {ranged(row, 'net_present_value', rounded)}"
                line += f": {row['verdict']}"
            lines.append(f"{line}.")
    among = among_priced(priced := sum(bool(row["verdict"]) for row in rows))
    if best := next((row for row in rows if row["recommended"] == "true"), None):
        doubt = "" if best["verdict"] == "pays" else " It is not clear that it pays."
        line = f"Recommended retrofit: {best['scenario']}, of {among}.{doubt} {best['note']}"
        lines.append(line.strip())
    elif priced:
        lines.append(
            f"Recommended retrofit: none. Of {among}, none is expected to save what it costs."
        )
    return [*lines, ""]


def _avoidable_lines(rows: Rows) -> list[str]:
    """The most that any retrofit could save, and the component that is best protected alone."""
    whole, unit = rows[0], f" {rows[0]['currency']}".rstrip()
    line = (
        f"The most that any retrofit could save: {ranged(whole, 'present_value', rounded)}{unit}"
        f" over {whole['years']:g} years."
    )
    for row in rows[1:2]:
        most, name = rounded(row["present_value"]), mid_sentence(row["component"])
        line += f" Protecting one component alone saves at most {most} ({name})."
    return [line]


def aftershock_lines(curves: Rows, thresholds: Rows) -> list[str]:
    """For each state that a mainshock caused: the whole bridge's medians, and the thresholds."""

    def median(row: Row) -> str:
        if row["status"] == "certain":
            return "already"
        return median_cell(row).text + f" [{number(row['intact_median'])}]" * known(row["median"])

    def threshold(row: Row) -> str:
        again = f"from {number(row['threshold_again'])} [{number(row['intact_threshold'])}]"
        return again if row["threshold"] else f"already, and again {again}"

    first = thresholds[0]
    measure = f"{label(first['im'])} in {first['im_unit']}"
    lines = [f"Aftershocks, by {measure}, with the intact bridge's value in brackets:"]
    for key in dict.fromkeys((row["scenario"], row["mainshock_state"]) for row in thresholds):
        own, actions = (
            [row for row in table if (row["scenario"], row["mainshock_state"]) == key]
            for table in (curves, thresholds)
        )
        if key[1] == "collapse":
            lines.append(f"  {key[0]}: a mainshock collapses the bridge.")
            continue
        state = "no damage" if key[1] == "none" else mid_sentence(key[1])
        medians = [
            f"{mid_sentence(r['state'])} {median(r)}" for r in own if r["component"] == "system"
        ]
        due = (f"{action_words(row['action']).lower()} {threshold(row)}" for row in actions)
        lines += [f"  {key[0]}, after a mainshock that caused {state}:"]
        lines += [f"    medians: {', '.join(medians)}"] * bool(medians) + [f"    {'; '.join(due)}"]
    return [*lines, ""]


def operation_lines(rows: Rows) -> list[str]:
    lines = []
    for row in (row for row in rows if row["scenario"] == rows[0]["scenario"]):
        action = action_words(row["action"], row.get("speed_km_h"))
        line = f"{action} from {label(row['im'])} {ranged(row, 'threshold')}"
        line = f"{line} {row['im_unit']}".strip()
        if row["status"] == "not_reached":
            line += ", the highest level survived, as no analysis called for it"
        elif row["status"] != "ok":
            line += f", {status_words(row['status'])}"
        if known(row["alarms_per_year"]):
            line += f": {decimal(row['alarms_per_year'])} alarms a year"
        lines.append(f"{line}.")
    return [*lines, ""]
