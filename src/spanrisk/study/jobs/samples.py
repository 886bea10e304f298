"""Latin hypercube samples of the model, and their analyses."""

import tempfile
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from spanrisk.bridge.layout import build_frame
from spanrisk.errors import InputError, fault
from spanrisk.files import read_json
from spanrisk.settings.analysis import Analysis
from spanrisk.settings.distributions import Distribution
from spanrisk.settings.model import Model
from spanrisk.study.job import Order
from spanrisk.study.jobs.analyse import run_levels
from spanrisk.study.jobs.model import choose
from spanrisk.study.layout import CONFIG, WORK
from spanrisk.study.variation import with_values


def draw_samples(order: Order, output: Path) -> dict[str, Any]:
    """Each sample's values and its whole model. All are checked before any analysis."""
    from scipy.stats import qmc

    from spanrisk.reliability.distributions import quantiles

    hypercube = qmc.LatinHypercube(len(order["distributions"]), seed=order["seed"])
    columns = {}
    for (path, given), shares in zip(
        order["distributions"], hypercube.random(order["samples"]).T, strict=True
    ):
        law = Distribution(**given)
        if law.values:
            columns[tuple(path)] = [
                law.values[index] for index in (shares * len(law.values)).astype(int)
            ]
        else:
            columns[tuple(path)] = [float(f"{value:.6g}") for value in quantiles(law, shares)]
    samples = []
    for index in range(order["samples"]):
        values = {path: column[index] for path, column in columns.items()}
        model = with_values(order["model"], {path[1:]: value for path, value in values.items()})
        if cause := _impossible(model):
            advice = "narrow the distribution, or cut it off with low and high"
            raise InputError(
                fault(CONFIG, None, f"sample {index + 1} is impossible ({cause}); {advice}")
            )
        named = {".".join(map(str, path)): value for path, value in values.items()}
        named |= {key: model["panels"] for key in named if key.lower() == "model.panels"}
        samples.append({"values": named, "model": model})
    return {"samples": samples}


def _impossible(values: dict[str, Any]) -> str | None:
    try:
        model = Model(**values)
        if model.file is None:
            build_frame(model.bridge)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(["model", *map(str, first["loc"])])
        return f"{key}: {first['msg'].removeprefix('Value error, ')}"
    except InputError as error:
        return str(error)
    return None


def analyse_samples(order: Order, output: Path) -> list[dict[str, Any]]:
    """One record on some samples. A condensed model takes a moment to form, so none is kept."""
    samples, rows = read_json(Path(order["samples"]))["samples"], []
    analysis = Analysis(**order["analysis"])
    for index in order["indices"]:
        with tempfile.TemporaryDirectory(dir=WORK) as scratch:
            sampled = order | {"model": samples[index]["model"]}
            choice, _ = choose(sampled, analysis, Path(scratch) / "reduced.npz")
            rows += [row | {"sample": index + 1} for row in run_levels(choice, order)]
    return rows
