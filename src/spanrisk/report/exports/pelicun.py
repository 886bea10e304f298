"""Curves as a table of pelicun damage model parameters.

pelicun numbers damage states by counting, and cannot skip an empty limit state. So the curves
fill LS1, LS2, ... without a hole, and one that follows a gap has `DamageStateWeights` of 0 for
each missing state and 1 for its own. Damage state n is then always the component's nth state.

Only nine curves are written, since pelicun misnumbers ten or more. A cloud curve with collapses is
a `multilinear_CDF`.
"""

from collections.abc import Sequence

import pandas as pd

from spanrisk.report.exports.curves import ExportedComponent, ExportedState
from spanrisk.report.exports.measures import ExportedMeasure

FILE_NAME = "pelicun.csv"
MOST_CURVES = 9
"""pelicun sorts limit states as text, which puts LS10 before LS2 and shifts the damage states."""
_LIMIT_STATE = ("Family", "Theta_0", "Theta_1", "DamageStateWeights")
_LEAST_STEP = 2e-8
"""pelicun refuses points of a table that lie within 1e-8 of each other, in SI units."""


def exported(component: ExportedComponent) -> list[ExportedState]:
    return component.fitted[:MOST_CURVES]


def parameters(components: Sequence[ExportedComponent], target: ExportedMeasure) -> pd.DataFrame:
    """A row for each component. One without a curve is `Incomplete`, which pelicun leaves out."""
    rows = [_row(component, target) for component in components]
    widest = max(rows, key=len)
    return pd.DataFrame(rows, columns=list(widest), dtype=object)


def _row(component: ExportedComponent, target: ExportedMeasure) -> dict[str, object]:
    row: dict[str, object] = {
        "ID": component.id,
        "Incomplete": int(not component.fitted),
        "Demand-Type": target.name,
        "Demand-Unit": target.unit,
        "Demand-Offset": 0,
        "Demand-Directional": 1,  # 0 would multiply the demand by 1.2
    }
    previous = 0
    for place, state in enumerate(exported(component), start=1):
        skipped, previous = state.number - previous - 1, state.number
        weights = "0 | " * skipped + "1" if skipped else None
        if state.lognormal:
            cells = ["lognormal", state.row["median"] * target.factor, state.row["beta"], weights]
        else:
            cells = ["multilinear_CDF", _multilinear(state, target.factor), None, weights]
        row |= {f"LS{place}-{name}": cell for name, cell in zip(_LIMIT_STATE, cells, strict=True)}
    # pelicun ignores this column. It tells a reader of the file what is missing.
    row["Omitted"] = ", ".join(
        f"DS{state.number} {state.id} ({'too many' if state.fitted else state.row['status']})"
        for state in component.states
        if state not in exported(component)
    )
    return row


def _multilinear(state: ExportedState, factor: float) -> str:
    """Points that rise strictly from 0 to 1, also once pelicun has cut them to six digits."""
    knots = state.knots
    levels, probabilities = [0.0], [0.0]
    for level, exact in zip(knots * factor, state.probability(knots), strict=True):
        probability = float(f"{exact:.6g}")
        apart = level - levels[-1] > 100 * _LEAST_STEP  # a centimetre is 0.01 in SI units
        if apart and probabilities[-1] + _LEAST_STEP < probability < 1:
            levels.append(level)
            probabilities.append(probability)
    columns = ([*levels, 1.1 * levels[-1]], [*probabilities, 1.0])
    return "|".join(",".join(f"{value:.6g}" for value in column) for column in columns)
