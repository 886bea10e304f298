"""`spanrisk event`: what to do after an earthquake, from its intensity or from its record."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from math import isfinite
from pathlib import Path
from typing import Any

from spanrisk.commands.event_advice import from_intensity
from spanrisk.commands.event_request import NO_MAP, EventRequest, ShakeMapRequest
from spanrisk.commands.stored_results import StoredResults
from spanrisk.core.diagnostics import sentences
from spanrisk.core.errors import InputError, format_error
from spanrisk.core.results_folder import ASSESSMENT_FILE, CURVES_FILE, results_in

MOST_SAMPLES = 1000


def assess_event(
    folder: Path, overrides: Sequence[str], event: EventRequest, mapped: ShakeMapRequest = NO_MAP
) -> dict[str, Any]:
    """With a record, the action is the stricter of the analyses' and the operating table's."""
    if mapped.files:
        from spanrisk.commands.shakemap import assess_shakemap

        if overrides or replace(event, scenario=None) != EventRequest():
            cause = "takes no option but --lat, --lon, --scenario, --out and --json"
            raise InputError(format_error("--shakemap", None, cause))
        return assess_shakemap(folder, event.scenario, mapped)
    if replace(mapped, with_page=False) != NO_MAP:
        raise InputError(format_error("event", None, "--lat, --lon and --out need --shakemap"))
    _check(event, overrides)
    results = results_in(folder)
    if (results / CURVES_FILE).is_file():
        raise InputError(format_error(folder, None, "is a line; give its earthquake as --shakemap"))
    if event.im is None:
        from spanrisk.commands.event_record import from_record

        advice = from_record(folder, results, overrides, event)
    elif (results / ASSESSMENT_FILE).is_file():
        advice = from_intensity(
            StoredResults(results, overrides).forecast(event.scenario), event.im
        )
    else:
        raise InputError(format_error(folder, None, "holds no results; `spanrisk run` writes them"))
    if advice.action != "slow":
        advice = replace(advice, speed_km_h=None)
    return asdict(advice) | {"warnings": sentences(advice.warnings)}


def _check(event: EventRequest, overrides: Sequence[str]) -> None:
    of_record = bool(overrides) or replace(event, im=None, scenario=None) != EventRequest()
    checks = [
        (
            (event.im is None) == (not event.files),
            "event",
            "give either --im or --record, or else --shakemap",
        ),
        (
            event.im is not None and not event.files and of_record,
            "--im",
            "is in the unit of the stored results, and takes no option but --scenario and --json",
        ),
        (
            event.im is not None and not (isfinite(event.im) and event.im > 0),
            "--im",
            "must be a number above zero",
        ),
        (not abs(event.angle_deg or 0) <= 360, "--angle", "must be from -360 to 360 degrees"),
        (not 0 <= event.samples <= MOST_SAMPLES, "--samples", f"must be from 0 to {MOST_SAMPLES}"),
    ]
    if errors := [format_error(option, None, cause) for wrong, option, cause in checks if wrong]:
        raise InputError(errors)
