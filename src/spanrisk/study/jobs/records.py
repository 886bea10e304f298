"""Fetch, check and measure a study's records."""

from pathlib import Path
from typing import Any

import numpy as np

from spanrisk.errors import InputError, fault
from spanrisk.files import file_sha256
from spanrisk.motions.entry import RecordEntry
from spanrisk.motions.measures import intensity, motion_spectrum
from spanrisk.motions.motion import load_motion, save_motion
from spanrisk.motions.reading import read_motion
from spanrisk.motions.sets import fetch_set
from spanrisk.settings.intensity import Intensity
from spanrisk.study.job import Order, vouch_for

_PERIODS_S = np.geomspace(0.02, 4.0, 60)


def fetch_records(order: Order, output: Path) -> dict[str, Any]:
    fetch_set(order["set"])
    return {"set": order["set"]}


def check_records(order: Order, output: Path) -> dict[str, Any]:
    """Read every record before any analysis starts, and list all the faults at once."""
    scaling, faults = Intensity(**order["intensity"]), []
    for record in order["records"]:
        entry, path = RecordEntry.from_dict(record["entry"]), Path(record["motion"])
        try:
            motion = read_motion(entry)
            _refuse_if_changed(entry)
            intensity(motion, scaling.measure, scaling.horizontal)
        except InputError as error:
            faults += error.faults
        else:
            save_motion(path, motion)
    if faults:
        raise InputError(dict.fromkeys(faults))
    return vouch_for(Path(record["motion"]) for record in order["records"])


def _refuse_if_changed(entry: RecordEntry) -> None:
    """Or the new samples would be stored under the old ones' name."""
    for file in entry.files.values():
        if file_sha256(Path(file)) not in entry.inputs.values():
            raise InputError(fault(file, None, "changed while the study ran; repeat the command"))


def measure_records(order: Order, output: Path) -> dict[str, Any]:
    """The fields of the report's `RecordFacts` that come from the samples."""
    scaling = Intensity(**order["intensity"])
    reference = scaling.levels[(len(scaling.levels) - 1) // 2]
    spectra, scaled, table, warnings = {}, {}, [], []
    for record in order["records"]:
        name, motion = record["name"], load_motion(Path(record["motion"]))
        own = intensity(motion, scaling.measure, scaling.horizontal)
        spectra[name] = motion_spectrum(motion, _PERIODS_S, scaling.horizontal)
        scaled[name] = spectra[name] * reference / own
        measured = {"pga_g": own, "largest_scale": scaling.levels[-1] / own}
        table.append(
            {"record": name, **record["columns"], **measured, "missing": ", ".join(motion.missing)}
        )
        warnings += [f"{name}: {warning}" for warning in motion.warnings]
    return {
        "periods_s": _PERIODS_S.tolist(),
        "spectra_g": {name: values.tolist() for name, values in spectra.items()},
        "scaled_spectra_g": {name: values.tolist() for name, values in scaled.items()},
        "reference_im": reference,
        "median_spectrum_g": np.median(list(scaled.values()), axis=0).tolist(),
        "table": table,
        "warnings": warnings,
    }
