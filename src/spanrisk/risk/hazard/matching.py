"""Bring fragility curves and a hazard curve to one measure, unit and horizontal definition."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from spanrisk.core.diagnostics import Diagnostic, DiagnosticType, Severity
from spanrisk.core.errors import InputError
from spanrisk.fragility.fit import assess
from spanrisk.fragility.measure_labels import HORIZONTAL_NAMES, parse_label, same_measure
from spanrisk.fragility.results import Assessment
from spanrisk.fragility.status import FITTED
from spanrisk.parsing.tables.units import unit_factor
from spanrisk.risk.hazard.curve import HazardCurve, wanted_measure
from spanrisk.risk.hazard.quantities import ASSUMED_HAZARD_TERMS
from spanrisk.risk.hazard.unit_check import check_unit
from spanrisk.settings.seismic.fitting import Fitting
from spanrisk.settings.seismic.intensity import ALL_MEASURES, measure_name

type Ratios = Mapping[str, Mapping[str, float]]
"""By scenario and record: the unscaled intensity as the hazard defines it, over the study's."""

_KEPT = "status", "note", "lowest_im", "highest_im"
ASSUMED_HORIZONTAL = DiagnosticType(
    "assumed-horizontal",
    Severity.MAJOR,
    "The hazard may define the intensity in another way than the curves do.",
)


@dataclass(frozen=True, eq=False)
class MatchedHazard:
    """Fragility curves and a hazard in one intensity, with the assumptions that were made."""

    assessment: Assessment
    hazard: HazardCurve
    notes: list[str]
    diagnostics: list[Diagnostic]


def match_hazard(
    assessment: Assessment, fitting: Fitting, hazard: HazardCurve, ratios: Ratios | None
) -> MatchedHazard:
    notes, diagnostics = list(hazard.notes), list(hazard.diagnostics)
    own = parse_label(assessment.im)
    if hazard.measure is None:
        notes.append(f"The hazard table names no measure, and is taken as {assessment.im}.")
    elif own.measure is None or (
        same_measure(hazard.label, own)
        and own.kind
        and ALL_MEASURES[own.kind].at_period
        and not (own.period_s and hazard.period_s)
    ):
        assumed = ASSUMED_HAZARD_TERMS(
            f"The curves' {assessment.im} is taken to be the hazard's {hazard.measure}."
            " The rates hold only if it is."
        )
        diagnostics.append(assumed)
    if ratios and (wanted := wanted_measure(hazard, assessment.im, assessment.horizontal)):
        if hazard.horizontal is None:
            notes.append(
                "The hazard table names no horizontal definition, and is taken as"
                f" {HORIZONTAL_NAMES[wanted[2]]}. If it is another, set hazard.horizontal."
            )
        assessment, note = _converted(assessment, fitting, wanted, ratios)
        notes.append(note)
    else:
        _refuse_mismatch(assessment, hazard)
        assumptions = _assumed_horizontal(assessment, hazard)
        if assessment.horizontal in ("larger", "unknown"):
            diagnostics += map(ASSUMED_HORIZONTAL, assumptions)
        else:
            notes += assumptions
    check_unit(hazard, assessment.im_unit)
    if hazard.unit is None:
        unit = assessment.im_unit or "the curves' unit"
        notes.append(f"The hazard table names no unit, and is taken to be in {unit}.")
    elif not assessment.im_unit:
        message = f"The curves name no unit, and are taken to be in {hazard.unit}."
        diagnostics.append(ASSUMED_HAZARD_TERMS(message))
    else:
        hazard = in_unit(hazard, assessment.im_unit)
    return MatchedHazard(assessment, hazard, notes, diagnostics)


def _described(measure: str | None, horizontal: str | None) -> str:
    named = HORIZONTAL_NAMES.get(horizontal or "")
    return " as ".join(filter(None, [measure, named]))


def _refuse_mismatch(assessment: Assessment, hazard: HazardCurve) -> None:
    horizontals = {hazard.horizontal, assessment.horizontal} - {None, "unknown"}
    if len(horizontals) > 1 or not same_measure(hazard.label, parse_label(assessment.im)):
        cause = (
            f"the hazard is in {_described(hazard.measure, hazard.horizontal)}, but the curves are"
            f" in {_described(assessment.im, assessment.horizontal)}. Converting them takes the"
            " records, so give a hazard curve and results in the same intensity"
        )
        if "avg" in f"{hazard.measure}".lower():
            cause += ". AvgSa spans 0.2 T to 3 T; name curves over 0.2 T to 1.5 T Sa_avg1.5(T)"
        raise InputError.in_file(hazard.file, cause)


def _assumed_horizontal(assessment: Assessment, hazard: HazardCurve) -> list[str]:
    if hazard.horizontal == assessment.horizontal:
        return []
    known = HORIZONTAL_NAMES.get(hazard.horizontal or assessment.horizontal)
    sentence = "The hazard and the curves are taken to share one horizontal definition"
    sentence += f", {known}; only one of them states it." if known else "; neither states it."
    if assessment.horizontal in ("larger", "unknown") and hazard.horizontal != "larger":
        sentence += (
            " Hazard is usually a geometric mean or RotD50: with curves in the larger horizontal,"
            " the rates would be about a quarter too low."
        )
    return [sentence]


def in_unit(hazard: HazardCurve, unit: str) -> HazardCurve:
    factor = unit_factor(hazard.unit or unit, unit) or 1.0
    return replace(
        hazard,
        im=[level * factor for level in hazard.im],
        zero_from=hazard.zero_from and hazard.zero_from * factor,
        unit=unit,
    )


def _converted(
    assessment: Assessment, fitting: Fitting, wanted: tuple[str, float | None, str], ratios: Ratios
) -> tuple[Assessment, str]:
    """Convert each analysis's intensity to the hazard's measure, and fit the curves again."""
    kind, period_s, horizontal = wanted
    demands, name = assessment.demands, measure_name(kind, period_s)
    keys = list(zip(demands["scenario"], demands["record"].astype(str), strict=True))
    by_record = {key: ratios.get(key[0], {}).get(key[1], np.nan) for key in keys}
    if lacking := [record for (_, record), ratio in by_record.items() if not 0 < ratio < np.inf]:
        raise InputError.in_file("hazard", f"record {lacking[0]!r} has no positive {name}")
    factor = np.array([by_record[key] for key in keys])
    own = parse_label(assessment.im).kind
    if extra_power := ALL_MEASURES[kind].power - (ALL_MEASURES[own].power if own else 1):
        factor = factor * demands["scale"].to_numpy(float) ** extra_power
    refitted = assess(
        demands.assign(im=demands["im"] * factor),
        assessment.limits,
        fitting.model_copy(update={"resamples": 1}),  # the rates have their own intervals
        im=name,
        im_unit=ALL_MEASURES[kind].unit,
        horizontal=horizontal,
        design=assessment.design,
        default_only=True,
        tables=["fragility"],
    )
    values = list(by_record.values())
    note = (
        f"For the rates, each analysis was converted from"
        f" {_described(assessment.im, assessment.horizontal)} to {_described(name, horizontal)}"
        f" with its own record's ratio (median {np.median(values):.3g}, from {min(values):.3g} to"
        f" {max(values):.3g}), and the curves were fitted again."
    )
    return replace(refitted, fragility=_with_original_statuses(refitted, assessment)), note


def _with_original_statuses(refitted: Assessment, original: Assessment) -> pd.DataFrame:
    """Return the refitted curves, with the statuses and the range of the original ones.

    The records' ratios spread each level into many. That adds no evidence, but it would turn a step
    into a curve, and widen the range of levels to that of the most extreme records.
    """
    keys = ["scenario", "group", "component", "state", "method"]
    curves = refitted.fragility.copy()
    before = (
        curves[keys]
        .merge(original.fragility[[*keys, *_KEPT]], how="left", on=keys)
        .set_index(curves.index)
    )
    flagged = curves["status"].isin(FITTED) & before["status"].notna() & (before["status"] != "ok")
    curves.loc[flagged, ["status", "note"]] = before.loc[flagged, ["status", "note"]]
    curves.loc[~curves["status"].isin(FITTED), ["median", "beta"]] = np.nan
    if original.design != "cloud":
        level, converted = original.demands["im"], refitted.demands["im"]
        for scenario in original.limits:
            inside, own = original.demands["scenario"] == scenario, curves["scenario"] == scenario
            typical = converted[inside].groupby(level[inside]).median()
            for column, end in (("lowest_im", typical.min()), ("highest_im", typical.max())):
                curves.loc[own, column] = before[column][own].map(typical).fillna(end)
    return curves
