"""Build the model once: choose its engine, condense it, and describe it for the report."""

from pathlib import Path
from typing import Any

from spanrisk.bridge.layout import build_frame
from spanrisk.engines.choice import EngineChoice, choose_engine
from spanrisk.errors import InputError, fault
from spanrisk.files import read_json
from spanrisk.settings.analysis import Analysis
from spanrisk.settings.bridge import Bridge
from spanrisk.settings.intensity import Intensity
from spanrisk.study.job import Order, vouch_for
from spanrisk.study.layout import CONFIG

_SPAN_PER_SAG = 20  # far beyond any bridge in service, and beyond small displacements


def build_model(order: Order, output: Path) -> dict[str, Any]:
    from spanrisk.engines.survey import survey

    model, analysis = Bridge(**order["model"]), Analysis(**order["analysis"])
    facts = survey(build_frame(model))
    if not facts["sag_mm"] <= 1000 * model.span_m / _SPAN_PER_SAG:
        cause = (
            f"the bridge does not carry its load: it sags {facts['sag_mm']:.3g} mm, more than "
            f"1/{_SPAN_PER_SAG} of the span. Check span_m, girder, deck_t_m and train_t_m"
        )
        raise InputError(fault(CONFIG, "model", cause))
    reduced = output.with_suffix(".npz")
    reduced.unlink(missing_ok=True)
    choice, note = choose_engine(order["engine"], model, analysis, reduced)
    if note:
        print(f"The opensees engine runs this model: {note}.")
    built = {"engine": choice.name, "engine_note": note, "model": order["model"], "facts": facts}
    built["period_s"] = float(f"{1 / facts.pop('first_horizontal_hz'):.3g}")
    return built | vouch_for([reduced] if reduced.is_file() else [])


def built_engine(order: Order) -> EngineChoice:
    """The engine of an order that names a built model and the analysis settings."""
    path = Path(order["model"])
    built = read_json(path)
    return EngineChoice(
        built["engine"],
        Bridge(**built["model"]),
        Analysis(**order["analysis"]),
        path.with_suffix(".npz"),
    )


def scaling_of(order: Order) -> Intensity:
    """An order's intensity settings, with the period of the model that it names for that."""
    period_s = read_json(Path(order["period_from"]))["period_s"]
    return Intensity(**order["intensity"]).at_period(period_s)
