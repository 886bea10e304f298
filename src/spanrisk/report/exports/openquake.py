"""A component's curves as an OpenQuake fragility model, in NRML 0.5.

Every function of a model needs every limit state of the model. So each component has a model of
its own, whose limit states are the ones with a curve.

`mean` and `stddev` are θ exp(β²/2) and mean √(exp(β²) − 1). `maxIML` lies five β above the median,
so that it clips nothing. A cloud curve with collapses makes the function `discrete`.
"""

import math
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from spanrisk.report.exports.curves import ExportedComponent, ExportedState
from spanrisk.report.exports.measures import ExportedMeasure

_NAMESPACE = "http://openquake.org/xmlns/nrml/0.5"
_MIN_IML = "1e-10"
_MAX_IML_BETAS = 5
"""OpenQuake holds a curve level above maxIML. Five betas above its median it is 1 - 3e-7."""


def file_name(component: ExportedComponent) -> str:
    return f"openquake-{component.scenario_id}-{component.own_id}.xml"


def nrml(component: ExportedComponent, target: ExportedMeasure, description: str) -> bytes:
    """Return the XML file of a component that has at least one curve."""
    states = component.fitted
    root = Element("nrml", xmlns=_NAMESPACE)
    model = SubElement(
        root,
        "fragilityModel",
        id=f"{component.scenario_id}-{component.own_id}",
        assetCategory="bridge",
        lossCategory="structural",
    )
    SubElement(model, "description").text = description
    SubElement(model, "limitStates").text = " ".join(state.id for state in states)
    function = SubElement(model, "fragilityFunction", id=component.id)
    fill = _continuous if all(state.lognormal for state in states) else _discrete
    fill(function, states, target)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _continuous(
    function: Element, states: Sequence[ExportedState], target: ExportedMeasure
) -> None:
    function.attrib.update(format="continuous", shape="logncdf")
    curves = [(state.row["median"] * target.factor, state.row["beta"]) for state in states]
    highest = max(median * math.exp(_MAX_IML_BETAS * beta) for median, beta in curves)
    SubElement(function, "imls", imt=target.name, minIML=_MIN_IML, maxIML=f"{highest:.6g}")
    for state, (median, beta) in zip(states, curves, strict=True):
        # The moments of the capacity itself, not of its logarithm.
        mean = median * math.exp(beta**2 / 2)
        stddev = mean * math.sqrt(math.expm1(beta**2))
        SubElement(function, "params", ls=state.id, mean=f"{mean:.10g}", stddev=f"{stddev:.10g}")


def _discrete(function: Element, states: Sequence[ExportedState], target: ExportedMeasure) -> None:
    function.set("format", "discrete")
    knots = np.concatenate([state.knots for state in states]) * target.factor
    levels = np.unique([float(f"{level:.6g}") for level in knots])
    SubElement(function, "imls", imt=target.name).text = _listed(levels)
    for state in states:
        probabilities = state.probability(levels / target.factor)
        SubElement(function, "poes", ls=state.id).text = _listed(probabilities)


def _listed(values: Iterable[float]) -> str:
    return " ".join(f"{value:.6g}" for value in values)
