"""Refuse demands and limits that cannot be assessed."""

import math
from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd

from spanrisk.core.arrays import Flags
from spanrisk.core.errors import InputError, format_error
from spanrisk.core.limits import Limits
from spanrisk.fragility.data.exceedances import ANGLE, CAUSE, CAUSE_PLACE, SAMPLE, series_keys
from spanrisk.fragility.results import SYSTEM
from spanrisk.parsing.tables.names import abridged

KEYS = ["scenario", "record", "im"]
STATUSES = ["ok", "collapsed", "failed"]


def check_inputs(demands: pd.DataFrame, limits: Mapping[str, Limits]) -> None:
    """Raise `InputError`, naming rows by their position from one."""
    if missing := [name for name in [*KEYS, "status"] if name not in demands]:
        raise InputError(format_error("demands", None, f"no column {name!r}") for name in missing)
    if demands.empty:
        raise InputError.in_file("demands", "there are no analyses")
    if errors := [*_row_errors(demands), *_component_errors(demands, limits)]:
        raise InputError(dict.fromkeys(errors))


def _row_errors(demands: pd.DataFrame) -> Iterator[str]:
    series = ["scenario", *series_keys(demands)]
    im = pd.to_numeric(demands["im"], errors="coerce").astype(float)
    yield from _rows(~(np.isfinite(im) & (im > 0)), "the intensity must be a positive number")
    if "added" in demands:
        flags = demands["added"]
        yield from _rows(flags.notna() & ~flags.isin([True, False]), "added must be true or false")
        if flags.isin([True]).groupby([demands[key] for key in series], dropna=False).all().any():
            yield format_error("demands", None, "a record has only added levels")
    yield from _rows(demands["scenario"].isna(), "the scenario is empty")
    yield from _rows(demands["record"].isna(), "the record is empty")
    yield from _rows(
        ~demands["status"].isin(STATUSES), f"the status must be one of {', '.join(STATUSES)}"
    )
    yield from _rows(
        demands[series].assign(im=im).duplicated(), "the record already has this intensity"
    )


def _component_errors(demands: pd.DataFrame, limits: Mapping[str, Limits]) -> Iterator[str]:
    @cache
    def unfit(name: str) -> Flags:
        number = pd.to_numeric(demands[name], errors="coerce").astype(float)
        return (demands[name].notna() & ~(number >= 0)).to_numpy()

    for scenario in demands["scenario"].dropna().unique():
        if not limits.get(scenario):
            yield format_error("limits", None, f"scenario {scenario!r} has no limits")
            continue
        for name, component in limits[scenario].items():
            values = list(component.states.values())
            if not values or values != sorted(values) or not all(0 < v < math.inf for v in values):
                yield format_error(
                    "limits", name, "the limits must be positive numbers, mildest first"
                )
            if name in (SYSTEM, "status", "added", SAMPLE, ANGLE, CAUSE, CAUSE_PLACE, *KEYS):
                yield format_error("limits", name, "this name is reserved; rename the component")
            elif name not in demands:
                yield format_error("demands", None, f"no column {name!r}, which has limits")
            elif unfit(name).any():
                wrong = (demands["scenario"] == scenario) & unfit(name)
                yield from _rows(wrong, f"{name} must be a number, not negative, or empty")


def _rows(wrong: "pd.Series[bool] | np.ndarray", cause: str) -> Iterator[str]:
    """One error that names the first of the rows where `wrong` holds, or none."""
    if rows := (np.flatnonzero(wrong) + 1).tolist():
        yield format_error("demands", f"row{'s' * (len(rows) > 1)} {abridged(rows, 5)}", cause)
