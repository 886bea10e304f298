"""Gather the analyses into the demand table, and fit it."""

import shutil
from pathlib import Path
from typing import Any

import pandas as pd

from spanrisk.files import read_json
from spanrisk.fragility.assess import assess
from spanrisk.fragility.assessment import save_assessment
from spanrisk.limits import ComponentLimits
from spanrisk.settings.fitting import Fitting
from spanrisk.settings.intensity import measure_name
from spanrisk.study.job import Order, files_in, vouch_for
from spanrisk.study.jobs.model import scaling_of
from spanrisk.tables.writing import write_csv

_FACTS = ("im", "scale", "status", "engine", "time_reached_s", "uplift")


def fit(order: Order, output: Path) -> dict[str, Any]:
    demands = pd.DataFrame(
        {"scenario": "base", "record": name}
        | {fact: row[fact] for fact in _FACTS}
        | {
            component: float("nan") if peak is None else peak
            for component, peak in row["peaks"].items()
        }
        | {"note": row["note"]}
        for name, batches in order["batches"].items()
        for batch in batches
        for row in read_json(Path(batch))
    )
    limits = {name: ComponentLimits(**component) for name, component in order["limits"].items()}
    scaling = scaling_of(order)
    assessment = assess(
        demands,
        {"base": limits},
        Fitting(**order["fitting"]),
        im=measure_name(scaling.measure, scaling.period_s),
        im_unit=scaling.unit,
        horizontal=scaling.horizontal,
    )
    folder = output.with_suffix("")
    shutil.rmtree(folder, ignore_errors=True)
    save_assessment(assessment, folder)
    write_csv(folder / "records.csv", pd.DataFrame(read_json(Path(order["records"]))["table"]))
    counts = {"analyses": len(demands), "failed": int((demands["status"] == "failed").sum())}
    return {"counts": counts} | vouch_for(files_in(folder))
