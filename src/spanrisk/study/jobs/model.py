"""Build the model once: choose its engine, condense it, and describe it for the report."""

from pathlib import Path
from typing import Any

from spanrisk.bridge.layout import build_frame
from spanrisk.engines.choice import Choice, EngineChoice, OwnChoice, choose_engine
from spanrisk.errors import InputError, fault
from spanrisk.files import read_json
from spanrisk.settings.analysis import Analysis
from spanrisk.settings.bridge import Bridge
from spanrisk.settings.intensity import Intensity
from spanrisk.settings.model import Model
from spanrisk.study.job import Order, vouch_for
from spanrisk.study.layout import CONFIG

_SPAN_PER_SAG = 20  # far beyond any bridge in service, and beyond small displacements
_ANY_PERIOD_S = 1.0  # for the table of records, where a model's first mode was not found


def build_model(order: Order, output: Path) -> dict[str, Any]:
    if order["own"]:
        facts, period_s = None, order["own"]["period_s"] or _ANY_PERIOD_S
    else:
        facts = _surveyed(Model(**order["model"]).bridge)
        period_s = 1 / facts.pop("first_horizontal_hz")
    reduced = output.with_suffix(".npz")
    reduced.unlink(missing_ok=True)
    choice, note = choose(order, Analysis(**order["analysis"]), reduced)
    if note:
        print(f"The opensees engine runs this model: {note}.")
    built = {
        "engine": choice.name,
        "engine_note": note,
        "model": order["model"],
        "own": order["own"],
    }
    built |= {"facts": facts, "period_s": float(f"{period_s:.3g}")}
    return built | vouch_for([reduced] if reduced.is_file() else [])


def _surveyed(bridge: Bridge) -> dict[str, Any]:
    from spanrisk.engines.survey import survey

    facts = survey(build_frame(bridge))
    if not facts["sag_mm"] <= 1000 * bridge.span_m / _SPAN_PER_SAG:
        cause = (
            f"the bridge does not carry its load: it sags {facts['sag_mm']:.3g} mm, more than "
            f"1/{_SPAN_PER_SAG} of the span. Check span_m, girder, deck_t_m and train_t_m"
        )
        raise InputError(fault(CONFIG, "model", cause))
    return facts


def choose(order: Order, analysis: Analysis, reduced: Path) -> tuple[Choice, str]:
    """The engine for an order's model, and the reason if it is not the one that was asked for."""
    model = Model(**order["model"])
    if own := order["own"]:
        choice = OwnChoice(
            Path(own["path"]), model.parameters, tuple(own["components"]), own["sources"], analysis
        )
        return choice, "" if order["engine"] == "opensees" else "the model is your own"
    return choose_engine(order["engine"], model.bridge, analysis, reduced)


def built_engine(order: Order) -> Choice:
    """The engine of an order that names a built model and the analysis settings."""
    path, analysis = Path(order["model"]), Analysis(**order["analysis"])
    built, reduced = read_json(path), path.with_suffix(".npz")
    if built["own"]:
        return choose(built, analysis, reduced)[0]
    return EngineChoice(built["engine"], Model(**built["model"]).bridge, analysis, reduced)


def scaling_of(order: Order) -> Intensity:
    """An order's intensity settings, with the period of the model that it names for that."""
    period_s = read_json(Path(order["period_from"]))["period_s"]
    return Intensity(**order["intensity"]).at_period(period_s)
