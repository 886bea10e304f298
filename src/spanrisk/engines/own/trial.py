"""The program that tries a model: it builds it, leaves it alone and nudges it each way."""

import ast
import math
import os
import sys
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from spanrisk.engines.interface import Floats, Ground, empty_trace
from spanrisk.engines.library import OpenSees, opensees
from spanrisk.engines.opensees.direct import DirectEngine, Reading, StructureFault
from spanrisk.engines.own.components import component_names, file_limits
from spanrisk.engines.own.contract import DIRECTIONS, takes_any_keyword
from spanrisk.engines.own.footprint import Reads, keep_place, syntax_nodes
from spanrisk.engines.own.inspection import ANSWER, ORDER, PLACE, ModelDescription
from spanrisk.engines.own.script import Script
from spanrisk.engines.own.structure import OwnStructure
from spanrisk.errors import SpanriskError
from spanrisk.files import read_json, write_json
from spanrisk.tables.names import nearest

_STEPS, _STEP_S, _NUDGE_G = 3, 0.005, 0.01
# Lengths over one g, in s²: about a micrometre, and a hundredth of a nanometre.
_AT_REST, _UNMOVED = 1e-7, 1e-12
_MOST_DENSE_EQUATIONS = 300


class _Watched(OwnStructure):
    """Keeps every node's translations at each instant, over one g."""

    second_opinion: dict[str, Any] | None = None
    """Changes to the solver."""

    def erect(self, ops: OpenSees) -> None:
        self.history: list[Floats] = []
        self.refusal: StructureFault | None = None
        try:
            super().erect(ops)
        except StructureFault as refusal:
            self.refusal = refusal
            raise
        self.solver = replace(self.solver, **self.second_opinion or {})

    def read(self, ops: OpenSees) -> Reading:
        moved = [ops.nodeDisp(node)[: len(ops.nodeCoord(node))] for node in ops.getNodeTags()]
        self.history.append(np.concatenate(moved) / self.gravity)
        try:
            return super().read(ops)
        except StructureFault as refusal:
            self.refusal = refusal
            raise


def describe(file: Path, parameters: dict[str, Any], reads: Reads) -> ModelDescription:
    ops, model = opensees(), _Watched(file, parameters, ())
    model.erect(ops)
    model.components = component_names(model.script, model.demands())
    limits = file_limits(model.script, model.components)
    _check_response(model)
    model.erect(ops)
    period, sources = _first_period(ops, model), reads.sources()
    _check_keywords(model, [file.parent / name for name in sources])
    directions = tuple(DIRECTIONS[column] for column in model.directions)
    return ModelDescription(model.components, limits, directions, period, sources)


def _check_response(model: _Watched) -> None:
    still = _movement(model, None)
    if np.abs(still).max() > _AT_REST:
        raise model.script.fault(
            "build",
            "the model moves while the ground is still; end build in equilibrium, with a static "
            "analysis that converges after the last load, element and constraint",
        )
    solver = model.solver
    # LAPACK's solvers, as OpenSees calls them, overlook a zero in the first pivot.
    strict = {"system": "UmfPack"} if solver.system == "BandGeneral" else {}
    _movement(model, None, strict)
    for column, dof in list(model.directions.items()):
        moved = _movement(model, column)
        if solver.constraints == "Transformation":
            _check_constraints(model, column, moved - still, strict)
        if np.abs(moved - still).max() < _UNMOVED:
            cause = f"{DIRECTIONS[column]} moves nothing: no mass is free along direction {dof}"
            raise model.script.fault("DIRECTIONS", cause)
    if np.abs(_movement(model, column) - moved).max() > 1e-6 * np.abs(moved).max() + _UNMOVED:
        cause = "build gives another model each time; seed any random numbers"
        raise model.script.fault("build", cause)


def _check_constraints(model: _Watched, column: int, moved: Floats, strict: dict[str, str]) -> None:
    other = strict | {"constraints": "Lagrange"}
    try:
        exact = _movement(model, column, other) - _movement(model, None, other)
    except StructureFault:  # redundant constraints, which only Transformation accepts
        return
    if np.abs(moved - exact).max() > 0.02 * np.abs(exact).max() + _UNMOVED:
        raise model.script.fault(
            "build",
            "the Transformation method and Lagrange multipliers disagree on this model's "
            "constraints; choose constraints('Lagrange') or constraints('Penalty', ...) in build",
        )


def _movement(model: _Watched, column: int | None, solver: dict[str, str] | None = None) -> Floats:
    """How far the nodes go in a few steps of one column of the ground motion, or of none."""
    ground = np.zeros((_STEPS + 1, len(DIRECTIONS)))
    if column is not None:
        ground[1:, column] = _NUDGE_G
    trace, model.second_opinion = empty_trace(model.components), solver
    status, note = DirectEngine(model).shake(Ground(ground, _STEP_S), 1.0, trace)
    if model.refusal is not None:
        raise model.refusal
    if status == "collapsed":
        raise model.script.fault("collapsed", "collapsed is true before any real shaking")
    if status == "failed":
        cause = f"the model cannot take its first steps ({note}); look for a loose node"
        raise model.script.fault("build", cause) from ArithmeticError(note)
    return model.history[-1] - model.history[0]


def _first_period(ops: OpenSees, model: OwnStructure) -> float | None:
    """To eight figures, since ARPACK's random start changes the last ones."""
    small = sum(len(ops.nodeDisp(node)) for node in ops.getNodeTags()) <= _MOST_DENSE_EQUATIONS
    for solver in ("-fullGenLapack", "-genBandArpack")[0 if small else 1 :]:
        with suppress(ops.OpenSeesError):
            ops.wipeAnalysis()
            ops.constraints(model.solver.constraints, *model.solver.constraint_arguments)
            (value,) = ops.eigen(solver, 1)
            if 1e-6 < value < 1e12:
                return float(f"{2 * math.pi / math.sqrt(value):.8g}")
    return None


def _check_keywords(model: OwnStructure, sources: list[Path]) -> None:
    """`**parameters` takes any name, so refuse one that the code only nearly has."""
    if not takes_any_keyword(model.script.names["build"]):
        return
    nodes = list(syntax_nodes(sources))
    words = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
    words |= {n.arg for n in nodes if isinstance(n, ast.arg | ast.keyword) and n.arg}
    words |= {n.id for n in nodes if isinstance(n, ast.Name)}
    words |= {n.attr for n in nodes if isinstance(n, ast.Attribute)}
    for name in model.parameters:
        numbered = name.rstrip("0123456789")  # as from f"height_{pier}"
        if not {name, numbered} & words and (close := nearest(name, sorted(words))):
            cause = f"the model never names the parameter {name!r}; did you mean {close!r}?"
            raise model.script.fault("build", cause)


def main(scratch: Path) -> None:
    order = read_json(scratch / ORDER)
    script = Script(Path(order["file"]))
    Script.prints = sys.stdout  # only OpenSees is quoted
    reads = Reads(script)
    try:
        opensees()
        keep_place(script, scratch / PLACE)
        answer = asdict(describe(script.file, order["parameters"], reads))
    except StructureFault as error:
        solver = type(error.__cause__).__name__ in ("OpenSeesError", "ArithmeticError")
        answer = {"fault": str(error), "chatter": solver}
    except SpanriskError as error:
        answer = {"installation": str(error)}
    except Exception as error:
        cause = f"the model cannot be analysed ({type(error).__name__}: {error})"
        answer = {"fault": f"{script.file.name}: {cause}", "chatter": True}
    write_json(scratch / ANSWER, answer)
    os._exit(0)  # whatever threads or exit handlers the model has left


if __name__ == "__main__":
    main(Path(sys.argv[1]))
