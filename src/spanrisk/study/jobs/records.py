"""Fetch, check and process a study's records."""

from pathlib import Path
from typing import Any

from spanrisk.errors import InputError, changed_meanwhile
from spanrisk.motions.archives import content_sha256
from spanrisk.motions.entry import RecordEntry
from spanrisk.motions.measures import intensity
from spanrisk.motions.motion import save_motion
from spanrisk.motions.processing import process
from spanrisk.motions.reading import read_motion
from spanrisk.motions.sets import fetch_set
from spanrisk.settings.processing import Processing
from spanrisk.study.job import Order, vouch_for


def fetch_records(order: Order, output: Path) -> dict[str, Any]:
    fetch_set(order["set"])
    return {"set": order["set"]}


def check_records(order: Order, output: Path) -> dict[str, Any]:
    """Read every record before any analysis starts, and list all the faults at once."""
    processing, faults = Processing(**order["processing"]), []
    for record in order["records"]:
        entry, path = RecordEntry.from_dict(record["entry"]), Path(record["motion"])
        try:
            motion = process(read_motion(entry), processing)
            _refuse_if_changed(entry)
            intensity(motion, "PGA", order["horizontal"])  # some need both horizontals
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
        if content_sha256(Path(file)) not in entry.inputs.values():
            raise changed_meanwhile(file)
